const WAITS = [
  /\s--watch(All|-path|-files)?(?![\w-]|[= ]false)/,
  /\s--(ui|looponfail|continuous)(?![\w=-])/,
  /\b(tsc|mocha|ava|vitest|rollup|webpack|babel|swc|sass|tap|vite)\b[^&|;]*\s-w\b/,
  /(^|[\s/])(nodemon|chokidar|onchange|watchexec|entr|ptw|pytest-watch(er)?|fswatch|inotifywait|tsc-watch|gow)(\s|$)/,
  /(^|[;&|]\s*)watch\s/m,
  /\b(vitest|tsx|cargo|gulp|grunt|turbo|nx|parcel) (watch|dev)\b/,
  /\bcypress open\b/,
  /\bkarma start\b(?![^&|;]*--single-?[rR]un)/,
];

/** Whether a shell command waits for changes or for a person, and so would never end. */
export const watches = (command: string): boolean => WAITS.some((pattern) => pattern.test(command));
