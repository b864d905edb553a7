// Loaded before Arial, this has it take Linux for the system that TEST_PLATFORM names. The real `ps` and `lsof` answer.
import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";

const { spawnSync } = childProcess;

/** Linux's `ps` spells -E otherwise, and shows the environment of the programs for which macOS withholds it. */
export function askAsOnMac(program, args, options) {
  if (program !== "ps" || args[0] !== "-axEww") return spawnSync(program, args, options);
  const linesOf = (flags) => spawnSync("ps", [flags, ...args.slice(1)], options).stdout.split("\n");
  const isWithheld = (line) => /^\s*\d+ (\S*\/)?(sh|bash|sleep|cat)\b/.test(line);
  const lines = [...linesOf("axww").filter(isWithheld), ...linesOf("axeww").filter((line) => !isWithheld(line))];
  return { stdout: lines.join("\n") };
}

if (process.env.TEST_PLATFORM && process.env.TEST_PLATFORM !== process.platform) {
  Object.defineProperty(process, "platform", { value: process.env.TEST_PLATFORM });
  childProcess.spawnSync = askAsOnMac;
  syncBuiltinESMExports();
}
