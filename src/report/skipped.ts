import { listOf, plural } from "../common/text.js";
import type { RunState, SkippedUnit } from "../engine/state/state.js";

const SKIP_TEXT: Readonly<Record<SkippedUnit["reason"], string>> = {
  unreadable: "unreadable",
  parked: "parked",
  waiting: "waiting",
  "not-ready": "not ready",
  dropped: "dropped",
  skip: "skip",
  finished: "finished",
};

/** `a, b (not ready); 12 finished`. Most of a real folder is history, so that is counted and not named. */
export const skippedText = (skipped: readonly SkippedUnit[], quote: (id: string) => string = String): string =>
  Object.entries(SKIP_TEXT)
    .flatMap(([reason, text]) => {
      const ids = skipped.filter((unit) => unit.reason === reason).map(({ id }) => quote(id));
      if (ids.length === 0) return [];
      return reason === "finished" ? `${ids.length} finished` : `${listOf(ids, 30)} (${text})`;
    })
    .join("; ");

/** Which tool's specs these are, and where. */
export const foundText = ({ tools, specs }: { tools: readonly string[]; specs: string }): string[] =>
  tools.length > 0 ? [`Found ${listOf(tools)} in ${specs}.`] : [];

export function unreadableText({ skipped }: RunState): string | undefined {
  const count = skipped.filter(({ reason }) => reason === "unreadable").length;
  return count > 0 ? `${plural(count, "spec")} could not be read` : undefined;
}
