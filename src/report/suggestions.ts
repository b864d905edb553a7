import { formatUsd, listOf, plural } from "../common/text.js";
import type { Suggestion } from "../engine/suggest/suggestions.js";

function linesOf(item: Suggestion): string[] {
  switch (item.kind) {
    case "vague":
      return [`${item.spec} is vague`, item.advice];
    case "broad":
      return [`${item.spec} is too broad`, item.advice, ...item.split.map((part, index) => `${index + 1}. ${part}`)];
    case "overlap":
      return [
        `${item.spec} and ${item.other} may collide${item.files.length > 0 ? ` in ${listOf(item.files)}` : ""}`,
        item.advice,
      ];
    case "needs":
      return [`${item.spec} should have "needs: ${item.other}"`, item.advice];
  }
}

/** An agent's advice on the specs, for a terminal. */
export function suggestionsText(suggestions: readonly Suggestion[], costUsd: number | null): string {
  const cost = costUsd === null ? "" : ` (${formatUsd(costUsd)})`;
  if (suggestions.length === 0) return `The agent has nothing to suggest${cost}.`;
  const items = suggestions.map((item) => `  ${linesOf(item).join("\n    ")}`);
  return [`The agent has ${plural(suggestions.length, "suggestion")}${cost}:`, ...items].join("\n\n");
}
