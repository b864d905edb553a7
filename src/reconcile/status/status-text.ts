import { clip, formatUsd, typed } from "../../common/text.js";
import { MOST_BODY_BYTES } from "../../forge/forge.js";
import { code, fenced, plain } from "../../report/escape.js";
import { markdownTable } from "../../report/markdown.js";
import { type Detail, fitPage, section, some } from "../../report/page.js";
import type { SpecStanding, Status } from "../report.js";
import { brokenText } from "./broken-specs.js";

export const STATUS_MARKER = "<!-- arial:status -->";

export const statusTitle = (baseBranch: string): string => `Arial: ${baseBranch}`;

const retry = (id: string): string => `To try again: ${code(`/arial retry ${id}`)}`;

/** Those that wait for a person come first. Each kind has the comment that would move it. */
const KINDS: Readonly<Record<SpecStanding["kind"], { heading: string; advice?(id: string): string }>> = {
  asking: { heading: "Asking", advice: (id) => `To answer: ${code(`/arial answer ${id} …`)}` },
  parked: { heading: "Parked", advice: retry },
  failed: { heading: "Failed", advice: retry },
  open: { heading: "Open", advice: (id) => `To have it changed: ${code(`/arial fix ${id} …`)}` },
  waiting: { heading: "Waiting", advice: (id) => `Once it can start: ${code(`/arial run ${id}`)}` },
  dropped: { heading: "Dropped", advice: (id) => `To have it after all: ${code(`/arial run ${id}`)}` },
  idle: { heading: "Not to be run as they are" },
};

export const adviceFor = ({ id, kind }: SpecStanding): string => KINDS[kind].advice?.(typed(id)) ?? "";

/** The whole body of the status issue. `numberOf` knows the pull request of each branch that has one. */
export function statusText({ specs, cost, broken }: Status, numberOf: (branch: string) => number | undefined): string {
  function lineOf(standing: SpecStanding, { urgentChars }: Detail): string {
    const { id, kind, text, branch } = standing;
    const number = branch && kind !== "dropped" ? numberOf(branch) : undefined;
    const name = `- ${code(id)}${number ? ` in #${number}` : ""}.`;
    if (kind !== "asking") return [name, plain(clip(text, urgentChars)), adviceFor(standing)].filter(Boolean).join(" ");
    return `${name} ${adviceFor(standing)}\n\n${fenced(clip(text, urgentChars)).replace(/^/gm, "  ")}`;
  }
  const total = cost?.owners.reduce((sum, { usd }) => sum + usd, 0);
  const rows = cost?.owners.map(({ owner, usd }) => [owner ? code(owner) : "no owner", plain(formatUsd(usd))]) ?? [];
  const page = fitPage(MOST_BODY_BYTES - 200 - Buffer.byteLength(brokenText(broken)), (detail) => [
    specs.length > 0 ? "These specs are not merged. A comment here gives a command." : "Every spec is merged.",
    ...Object.entries(KINDS).map(([kind, { heading }]) => {
      const own = specs.filter((one) => one.kind === kind);
      return section(
        heading,
        some(own, detail.urgent, (one) => lineOf(one, detail)),
      );
    }),
    total !== undefined &&
      rows.length > 0 &&
      section(`Cost in ${cost?.month}`, [
        markdownTable(["Owner", "Cost"], [...rows, ["in all", plain(formatUsd(total))]]).join("\n"),
      ]),
  ]);
  return `${STATUS_MARKER}\n<!-- Arial rewrites all of this. -->\n\n${page ?? "There is too much to list.\n"}${brokenText(broken)}`;
}
