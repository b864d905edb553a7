// The demo's judge. It too is a script: for each requirement it has a command, which it runs on the work.
import { spawnSync } from "node:child_process";

const node = (...args) => spawnSync(process.execPath, args, { encoding: "utf8" });
const call = (code) =>
  node("--input-type=module", "-e", `import * as kit from "./src/index.js"; console.log(kit.${code})`);

function gives(text, code, expected) {
  const got = call(code).stdout.trim();
  return { text, met: got === expected, evidence: `${code} gives ${got}` };
}

function exits(text, args, expected) {
  const { status } = node("src/cli.js", ...args);
  return { text, met: status === expected, evidence: `"cli.js ${args.join(" ")}" exits with ${status}` };
}

const REQUIREMENTS = {
  slugify: () => [
    gives("slugify makes a slug", 'slugify("Hello, wide world!")', "hello-wide-world"),
    gives("split is renamed to words", 'words("a b").length', "2"),
  ],
  "title-case": () => [gives("titleCase capitalises each word", 'titleCase("hello, WIDE world!")', "Hello Wide World")],
  cli: () => [exits("A known command works", ["slug", "Hi"], 0), exits("Anything else exits with 2", ["shout"], 2)],
};

export const verdictOn = (id) => ({ requirements: REQUIREMENTS[id](), findings: [] });
