import { code, plain } from "../../report/escape.js";
import type { Together } from "../report.js";

const AFTERWARDS = "Once one is merged, Arial mends the other.";

function describeClash({ other, pull, paths }: Together["clashes"][number]): string {
  if (!other) return "> ⚠️ This fails `verify` on its base as that is now.";
  const named = pull ? `#${pull} (${code(other)})` : code(other);
  if (paths) return `> ⚠️ This conflicts with ${named} in ${plain(paths)}. ${AFTERWARDS}`;
  return `> ⚠️ This and ${named} break each other: each passes \`verify\` alone, and together they fail it. ${AFTERWARDS}`;
}

/** What a description says about the open pull requests merged together, with the marker that saves verifying again. */
export function togetherNotes({ note, clashes }: Together): string[] {
  return [...(note ? [`<!-- arial:verified ${note} -->`] : []), ...clashes.map(describeClash)];
}
