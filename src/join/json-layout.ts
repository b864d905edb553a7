import type { Node } from "jsonc-parser";

/** A value, and the file that it stands in. */
export interface JsonValue {
  readonly source: string;
  readonly node: Node;
}

/** One member of an object or an array, written as `lead`, `label`, `text`, a comma, `trail`. */
export interface Member {
  readonly key: string;
  readonly value: JsonValue;
  /** The space and the comments before it. */
  readonly lead: string;
  /** `"key": `, or nothing in an array. */
  readonly label: string;
  readonly text: string;
  /** A comment after it on its line. */
  readonly trail: string;
}

export interface Layout {
  readonly members: readonly Member[];
  readonly hasLastComma: boolean;
  /** What stands before the closing bracket. */
  readonly end: string;
}

export const sourceOf = ({ source, node }: JsonValue): string => source.slice(node.offset, node.offset + node.length);

/** Takes an object or an array apart. Gives nothing where commas stand anywhere but right after their values. */
export function layoutOf({ source, node }: JsonValue): Layout | undefined {
  const members: Member[] = [];
  const children = node.children ?? [];
  const close = node.offset + node.length - 1;
  let [at, hasLastComma] = [node.offset + 1, false];
  for (const [index, child] of children.entries()) {
    const [key, inner = child] = child.type === "property" ? (child.children ?? []) : [];
    const value = { source, node: inner };
    const end = inner.offset + inner.length;
    const gap = source.slice(end, children[index + 1]?.offset ?? close);
    const [taken = "", comma, trail = ""] =
      /^([ \t]*,)?([ \t]*\/\/[^\r\n]*|[ \t]*\/\*.*?\*\/(?=\r?\n))?/.exec(gap) ?? [];
    if (!comma && index < children.length - 1) return undefined;
    const [lead, label] = [source.slice(at, child.offset), source.slice(child.offset, inner.offset)];
    members.push({ key: String(key?.value ?? ""), value, lead, label, text: sourceOf(value), trail });
    [at, hasLastComma] = [end + taken.length, comma !== undefined];
  }
  return { members, hasLastComma, end: source.slice(at, close) };
}

/** Writes `members` in the manner of `models`, the layouts that they come from. */
export function render(
  members: readonly Member[],
  end: string,
  models: readonly Layout[],
  type: "object" | "array",
): string {
  const isInline = (lead = ""): boolean => /^[ \t]*$/.test(lead);
  // On one line the first member has another space before it than the rest.
  const first = models[0]?.members[0];
  const second = models.flatMap((model) => model.members[1] ?? [])[0];
  const between = second?.lead ?? (first && !/: /.test(first.value.source) ? "" : " ");
  const broken = models.flatMap((model) => (model.members.every(({ lead }) => !isInline(lead)) ? model : []))[0];
  const newLine = /\r?\n[ \t]*$/.exec(broken?.members[0]?.lead ?? "")?.[0];
  const written = members.map(({ lead, label, text, trail }, index) => {
    const usual = index === 0 ? first?.lead : between;
    const space = isInline(lead) ? (newLine ?? (isInline(usual) ? usual : lead)) : lead;
    const comma = index < members.length - 1 || models[0]?.hasLastComma ? "," : "";
    return space + label + text + comma + trail;
  });
  const body = written.join("") + (broken && isInline(end) ? broken.end : end);
  return type === "object" ? `{${body}}` : `[${body}]`;
}
