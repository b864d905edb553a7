import { namesCheck, rewrites, watches } from "./command-kinds.js";
import { type Detector, present } from "./toolchain.js";

/** Never `install`, which by custom copies the program into the system. */
const SETUP_TARGETS = ["setup", "deps", "bootstrap"];
const VERIFY_TARGETS = ["test", "check", "tests"];

const RULE = /^([^\s#:=](?:[ \t]*[^\s#:=])*)[ \t]*::?(?![:=])([^\n]*)((?:\n(?:\t[^\n]*|#[^\n]*|(?=\n)))*)/gm;

export const make: Detector = (files) => {
  const evidence = files.find("GNUmakefile", "makefile", "Makefile");
  if (!evidence) return undefined;
  const rules = [...files.read(evidence).replaceAll("\\\n", " ").matchAll(RULE)];
  const rulesFor = (target: string) => rules.filter(([, targets = ""]) => targets.split(/\s+/).includes(target));

  function neverEnds(target: string, seen = new Set<string>()): boolean {
    if (seen.has(target)) return false;
    seen.add(target);
    return rulesFor(target).some(
      ([, , needs = "", recipe = ""]) =>
        watches(`${needs}\n${recipe.replace(/^\t[@-]*/gm, "")}`) ||
        needs.split(/\s+/).some((need) => neverEnds(need, seen)),
    );
  }
  const choose = (targets: string[]) => targets.find((target) => rulesFor(target).length > 0 && !neverEnds(target));
  const [setup, verify] = [choose(SETUP_TARGETS), choose(VERIFY_TARGETS)];
  return {
    name: "make",
    evidence,
    setup: setup && `make ${setup}`,
    verify: verify && `make ${verify}`,
    notes: present(
      ...VERIFY_TARGETS.map(
        (target) => neverEnds(target) && `The target "${target}" watches for changes, so it is not used.`,
      ),
      verify ? `verify runs the target "${verify}".` : 'There is no target "test" or "check" that can be used.',
    ),
    steps: [],
    asCheck(command) {
      const targets = /^make ([\w:. -]+)$/.exec(command)?.[1]?.split(" ") ?? [];
      const isCheck = (target: string): boolean =>
        namesCheck(target) &&
        target !== verify &&
        !neverEnds(target) &&
        rulesFor(target).some(([, , , recipe = ""]) => !rewrites(recipe));
      return targets.some(isCheck) ? `make ${targets.filter(isCheck).join(" ")}` : undefined;
    },
  };
};
