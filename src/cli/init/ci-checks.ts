import { listOf } from "../../common/text.js";
import type { ProjectFiles } from "./project-files.js";
import { namesCheck, rewrites, watches } from "./toolchains/command-kinds.js";
import { present, type Toolchain } from "./toolchains/toolchain.js";

// Work that passes `verify` and then fails the project's CI costs another round. So `verify` also runs each of CI's
// commands that a toolchain knows to work after `setup`. Any other that looks like a check is named.

const INSTALLS = /\b(install|add|sync|checkout|echo)\b/;
/** These need more than `setup` gives, such as a browser. */
const HEAVY_CHECK = /\b(e2e|integration|playwright test|cypress run|pre-commit run)\b/;
const OWN_SCRIPT = /^(?:(?:ba)?sh |node |(?=\S*\/))(?:\.\/)?(\S+)/;

/** The toolchains of one folder, with the checks among `ci` at the end of the last one's `verify`. */
export function withCiChecks(found: readonly Toolchain[], files: ProjectFiles, ci: readonly string[]): Toolchain[] {
  function asCheck(command: string): string | false | undefined {
    if (rewrites(command) || watches(command)) return undefined;
    const script = files.find(OWN_SCRIPT.exec(command)?.[1] ?? "");
    const known = found.map((toolchain) => toolchain.asCheck?.(command)).find((answer) => answer !== undefined);
    return known ?? (script && namesCheck(script) && !INSTALLS.test(script) ? command : undefined);
  }
  const last = found.findLast(({ verify }) => verify) ?? found.at(-1);
  const already = found.flatMap(({ verify }) => verify?.split(" && ") ?? []);
  const checks = [...new Set(present(...ci.map(asCheck)))].filter((check) => !already.includes(check));
  const others = [...new Set(ci)].filter(
    (command) =>
      asCheck(command) === undefined &&
      (namesCheck(command) || HEAVY_CHECK.test(command)) &&
      !INSTALLS.test(command) &&
      !already.includes(command),
  );
  const quoted = (commands: readonly string[]): string => listOf(commands.map((command) => `"${command}"`));
  const notes = present(
    checks.length > 0 && `verify also runs what your CI checks: ${quoted(checks)}.`,
    others.length > 0 &&
      `Your CI also runs ${quoted(others)}. Add to verify what works after setup, and changes no file.`,
  );
  return found.map((toolchain) =>
    toolchain === last
      ? {
          ...toolchain,
          verify: present(toolchain.verify, ...checks).join(" && ") || undefined,
          lacksTests: toolchain.lacksTests || !toolchain.verify,
          notes: [...toolchain.notes, ...notes],
        }
      : toolchain,
  );
}
