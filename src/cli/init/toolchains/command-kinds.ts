const WAITS = [
  /\s--watch(All|-path|-files)?(?![\w-]|[= ]false)/,
  /\s--(ui|looponfail|continuous)(?![\w=-])/,
  // Short input: one command.
  /\b(tsc|mocha|ava|vitest|rollup|webpack|babel|swc|sass|tap|vite)\b[^&|;]*\s-w\b/,
  /(^|[\s/])(nodemon|chokidar|onchange|watchexec|entr|ptw|pytest-watch(er)?|fswatch|inotifywait|tsc-watch|gow)(\s|$)/,
  /(^|[;&|]\s*)watch\s/m,
  /\b(vitest|tsx|cargo|gulp|grunt|turbo|nx|parcel) (watch|dev)\b/,
  /\bcypress open\b/,
  /\bkarma start\b(?![^&|;]*--single-?[rR]un)/,
];

/** Whether a shell command waits for changes or for a person, and so would never end. */
export const watches = (command: string): boolean => WAITS.some((pattern) => pattern.test(command));

const REWRITES = [
  /\s--(fix|write|apply|auto-?correct)(?![\w-])/,
  // Short input: one command.
  /\b(prettier|gofmt|goimports|shfmt)\b[^&|;\n]*\s-w\b|\brubocop\b[^&|;\n]*\s-[aA]\b/,
  /\b(black|isort|ruff format|(cargo|go|deno|dprint) fmt)\b(?![^&|;\n]*\s--(check|diff))/,
];

/** Whether it mends what it finds, and so would pass work that CI fails. */
export const rewrites = (command: string): boolean => REWRITES.some((pattern) => pattern.test(command));

const CHECK_WORD =
  /lint|check|(?<![a-z])(format|fmt|prettier|style|types?|tsc|vet|validate|verify|spell|ruff|mypy|black|flake8|clippy|rubocop)(?![a-z])/i;

/** Whether the name of a script, a target or a program says that it checks the code. */
export const namesCheck = (name: string): boolean => CHECK_WORD.test(name);
