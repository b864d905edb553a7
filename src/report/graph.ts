import type { WorkstreamState } from "../engine/state/state.js";
import { dependentsOf } from "../specs/graph.js";

export interface GraphRow {
  /** The lines that lead to it. */
  readonly prefix: string;
  readonly workstream: WorkstreamState;
}

const DEEPEST = 12;

/** The workstreams as a tree, each once, below the last of its needs. They must come after their needs. */
export function graphRows(workstreams: readonly WorkstreamState[]): GraphRow[] {
  const order = new Map(workstreams.map(({ id }, index) => [id, index]));
  const nodes = workstreams.map((workstream) => {
    const parent = workstreams[workstream.needs.reduce((last, need) => Math.max(last, order.get(need) ?? -1), -1)];
    return { id: workstream.id, needs: parent ? [parent.id] : [], workstream };
  });
  const children = dependentsOf(nodes);
  const rows: GraphRow[] = [];
  const todo = nodes
    .filter(({ needs }) => needs.length === 0)
    .map((node) => ({ node, prefix: "", indent: "" }))
    .reverse();
  for (let next = todo.pop(); next; next = todo.pop()) {
    rows.push({ prefix: next.prefix, workstream: next.node.workstream });
    const indent = next.indent.slice(0, 3 * DEEPEST);
    for (const [index, node] of (children.get(next.node.id) ?? []).toReversed().entries()) {
      todo.push({
        node,
        prefix: indent + (index === 0 ? "└─ " : "├─ "),
        indent: indent + (index === 0 ? "   " : "│  "),
      });
    }
  }
  return rows;
}
