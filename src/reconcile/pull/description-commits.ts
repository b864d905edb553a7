import type { Evidence } from "../../common/evidence.js";
import { clip, formatUsd } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import type { Commit } from "../../git/history/commits.js";
import { standingAmong } from "../../git/history/drop-trailer.js";
import { readEvidence } from "../../git/history/evidence-trailers.js";
import { costIn } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { attentionOf, diffText } from "../../report/describe.js";
import { code, plain } from "../../report/escape.js";
import { markdownTable } from "../../report/markdown.js";
import type { Detail, PagePart } from "../../report/page.js";
import { evidenceBlock, type Remark } from "../../report/review.js";

export interface CommitsDescription {
  /** The attention of all commits, and of this run's work that is in none of them. */
  readonly remarks: readonly Remark[];
  table(detail: Detail): PagePart;
  evidence(detail: Detail): PagePart[];
}

const HEAD = ["Commit", "Change", "By", "Size", "Cost", "Review first"];
const costText = (usd?: number | null): string => (typeof usd === "number" ? formatUsd(usd) : "");
const short = ({ id }: Commit): string => id.slice(0, 7);

/**
 * This run's commits are described from its state, and earlier ones from their messages. Those have no size, and from
 * earlier releases no cost, so their rows are carried over from the `earlier` description.
 */
export function describeCommits(commits: readonly Commit[], state: RunState, earlier: string): CommitsDescription {
  const lines = earlier.split(/\r?\n/);
  const rowsBefore = new Map(lines.map((line) => [/^\| ([0-9a-f]{7}) \|/.exec(line)?.[1], line]));
  const landed = new Map(state.workstreams.map((workstream) => [workstream.commit, workstream]));

  const standing = new Set(standingAmong(commits));
  const isDropped = (commit: Commit): boolean => workstreamOf(commit) !== undefined && !standing.has(commit);

  const all = commits.map((commit) => {
    const workstream = landed.get(commit.id);
    const evidence: Evidence = workstream
      ? { ...workstream, attention: attentionOf(workstream) }
      : readEvidence(isDropped(commit) ? "" : commit.message);
    return { commit, workstream, id: workstreamOf(commit), evidence };
  });
  // A merge of the base is nothing to review, but for a conflict that an agent resolved in it, or a repair.
  const entries = all.filter(
    ({ commit, evidence }) => commit.parents.length < 2 || evidence.attention.some(({ code }) => code === "mended"),
  );
  const listed = new Set(all.map(({ workstream }) => workstream));
  const remarks = [
    ...all.flatMap(({ commit, id, evidence }) =>
      evidence.attention.map((attention) => ({ ...attention, about: `${id ? code(id) : "merge"} ${short(commit)}` })),
    ),
    ...state.workstreams
      .filter((workstream) => !listed.has(workstream))
      .flatMap((workstream) => attentionOf(workstream).map((item) => ({ ...item, about: code(workstream.id) }))),
  ];

  function table({ entries: most }: Detail): PagePart {
    const shown = entries.slice(0, most);
    const cells = shown.map(({ commit, id, workstream, evidence }) => [
      short(commit),
      plain(clip(commit.subject, 100)),
      id ? code(id) : plain(clip(commit.author, 50)),
      workstream?.diff ? diffText(workstream.diff) : "",
      costText(costIn(commit.message) ?? workstream?.costUsd),
      isDropped(commit) ? "dropped" : [...new Set(evidence.attention.map((attention) => attention.code))].join(", "),
    ]);
    const [head = "", rule = "", ...fresh] = markdownTable(HEAD, cells);
    const rows = shown.map(
      ({ commit, workstream }, at) => (!workstream && !isDropped(commit) && rowsBefore.get(short(commit))) || fresh[at],
    );
    const rest = entries.length > most ? [`\n…and ${entries.length - most} more commits.`] : [];
    return [head, rule, ...rows, ...rest].join("\n");
  }

  const evidence = (detail: Detail): PagePart[] => [
    ...entries
      .slice(0, detail.entries)
      .map(({ commit, evidence }) =>
        evidenceBlock(`${short(commit)} ${plain(clip(commit.subject, 100))}`, evidence, detail),
      ),
    detail.chars <= 500 && "This is shortened to fit. Each commit's message has all of its evidence.",
  ];
  return { remarks, table, evidence };
}
