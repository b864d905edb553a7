import { platform } from "../process/platform.js";

/** The shell lines that let Ubuntu, and so GitHub's runners, run the sandbox. */
export const SANDBOX_STEP: readonly string[] = [
  // A runner's lists of packages may be out of date. One source that is down must not end the step.
  "sudo apt-get update || true",
  "sudo apt-get install -y bubblewrap",
  "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0",
];

export const ENABLING = platform.hasSandbox
  ? `On Ubuntu, GitHub's runners included, first run "${SANDBOX_STEP.join("; ")}".`
  : "To have it, run Arial on Linux, such as in a virtual machine or on GitHub's Ubuntu runners.";

const UNCONFINED = "Agents and commands are not confined";

export const unconfinedWarning = (cause: string): string =>
  `${UNCONFINED}: ${cause}. ${ENABLING} To do without, set "sandbox" to off.`;

/** Markdown for the job summary, if one of a run's warnings says that it had no sandbox. */
export function unconfinedNote(warnings: readonly string[]): string | undefined {
  if (!warnings.some((warning) => warning.startsWith(UNCONFINED))) return undefined;
  const off = "**The sandbox was off**, so agents could reach their key and all of this runner's files.";
  if (!platform.hasSandbox) return `${off} ${ENABLING}`;
  return [
    `${off} On Ubuntu, add this step before Arial's to turn it on:`,
    "",
    "```yaml",
    "- name: Prepare Arial's sandbox",
    "  run: |",
    ...SANDBOX_STEP.map((line) => `    ${line}`),
    "```",
  ].join("\n");
}
