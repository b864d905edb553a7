import { RegExpParser } from "@eslint-community/regexpp";

const isWord = ({ elements }) =>
  elements.length > 0 &&
  elements.every((it) => it.type === "Character" || (it.max === 1 && it.element.type === "Character"));

function write(node, isRepeated) {
  if (node.type === "Alternative") return node.elements.map((it) => write(it, isRepeated)).join("");
  if (node.type === "Quantifier") {
    const isLong = node.max > 9 && node.max < Number.POSITIVE_INFINITY;
    const sign = isLong ? `{${Math.min(node.min, 1)},3}` : node.raw.slice(node.element.raw.length);
    return write(node.element, isRepeated || node.max > 1) + sign;
  }
  if (!node.alternatives) return node.raw;
  const spare = isRepeated ? [] : node.alternatives.filter(isWord).slice(1);
  const kept = node.alternatives.filter((it) => !spare.includes(it)).map((it) => write(it, isRepeated));
  return `${node.raw.slice(0, node.alternatives[0].start - node.start)}${kept.join("|")})`;
}

/**
 * Smaller patterns that backtrack as the given one does, since the checker takes minutes over a long one: each of its
 * alternatives alone, with one word for a choice of words, and with a small bound for a large one. Those with no
 * unbounded repeat are left out, as they take a bounded time at each place.
 */
export function partsOf({ source, flags }) {
  const { alternatives } = new RegExpParser().parsePattern(source, 0, source.length, { unicode: flags.includes("u") });
  const parts = /\\[1-9k]/.test(source) ? [source] : alternatives.map((it) => write(it, false));
  return parts
    .filter((part) => /[*+]|,\}/.test(part.replace(/\\./g, "")))
    .map((part) => ({ source: part, flags: flags.replace("d", "") }));
}
