import { type Attention, attentionSchema } from "../../common/attention.js";
import { type Evidence, proofSchema, type Requirement } from "../../common/evidence.js";
import { clip, GAP, oneLine } from "../../common/text.js";
import { inertMessage } from "./inert-message.js";

// A commit carries its own evidence, which so outlives the artifact: the closing message as its body, the rest as trailers.

const WIDTH = 72;
/** With its indent, a line stays within commitlint's usual 100. */
const WORD = /\S{1,96}/gu;
const MOST_VALUE_CHARS = 600;
const MOST_HUNK_CHARS = 4000;
/** A trailer is one line, so the lines of a hunk are parted by this. */
const LINE_END = "⏎";
const MOST_TESTS = 20;

/** Git takes a line that starts with a space as the rest of the trailer above it. */
export function trailer(key: string, value: string, most = MOST_VALUE_CHARS): string {
  const lines = [`Arial-${key}:`];
  for (const word of inertMessage(clip(oneLine(value), most)).match(WORD) ?? []) {
    const last = lines.pop() ?? "";
    lines.push(...(last.length + word.length < WIDTH ? [`${last} ${word}`] : [last, `  ${word}`]));
  }
  return lines.join("\n");
}

/** What an agent has said of a later step. It is read back as the end of its message. */
export const noteTrailer = (note: string): string => trailer("Note", note, MOST_HUNK_CHARS);

export function evidenceTrailers({
  attention,
  joined,
  proof,
  tests,
  requirements,
}: Omit<Evidence, "message">): string[] {
  return [
    ...attention.map(({ code, message }) =>
      code === "joined"
        ? trailer("Attention", `${code}: ${message.replaceAll("\n", ` ${LINE_END}`)}`, MOST_HUNK_CHARS)
        : trailer("Attention", `${code}: ${message}`),
    ),
    ...joined.map((path) => trailer("Joined", path)),
    ...(requirements ?? []).flatMap(({ text, evidence }) => [
      trailer("Requirement", text),
      ...(evidence.trim() ? [trailer("Evidence", evidence)] : []),
    ]),
    ...(proof ? [trailer("Proof", proof)] : []),
    ...tests.slice(0, MOST_TESTS).map((name) => trailer("Test", name)),
    ...(tests.length > MOST_TESTS ? [trailer("Test", `… and ${tests.length - MOST_TESTS} more, in its receipt`)] : []),
  ];
}

/** The paragraphs of a message between its subject and Arial's trailers, and those trailers. */
export function splitMessage(commitMessage: string): { body: string[]; trailers: { key: string; value: string }[] } {
  const [, ...paragraphs] = commitMessage.replaceAll(`@${GAP}`, "@").trim().split("\n\n");
  const at = paragraphs.findLastIndex((paragraph) =>
    /^Arial-(Workstream|Attention|Dropped|Request): /m.test(paragraph),
  );
  const lines = [...(paragraphs[at] ?? "").replace(/\n +/g, " ").matchAll(/^Arial-(\w+): (.*)$/gm)];
  return {
    // An agent's own "Closes" has been defused, so this one is the spec's.
    body: paragraphs
      .slice(0, Math.max(at, 0))
      .filter((paragraph) => !/^Closes (?:[\w./:-]*#|GH-|https?:)/.test(paragraph)),
    trailers: lines.map(([, key = "", value = ""]) => ({ key, value })),
  };
}

/** What the message of a workstream's commit says. Only work that meets all its requirements is merged. */
export function readEvidence(commitMessage: string): Evidence {
  const { body, trailers } = splitMessage(commitMessage);
  const attention: Attention[] = [];
  const joined: string[] = [];
  const tests: string[] = [];
  const requirements: Requirement[] = [];
  let proof: Evidence["proof"] = null;
  for (const { key, value } of trailers) {
    if (key === "Joined") joined.push(value);
    else if (key === "Note") body.push(value);
    else if (key === "Test") tests.push(value);
    else if (key === "Proof") proof = proofSchema.safeParse(value).data ?? null;
    else if (key === "Requirement") requirements.push({ text: value, met: true, evidence: "" });
    else if (key === "Evidence")
      requirements.push(...requirements.splice(-1).map((it) => ({ ...it, evidence: value })));
    else if (key === "Attention") {
      const [code, ...rest] = value.split(": ");
      const parsed = attentionSchema.safeParse({ code, message: rest.join(": ").replaceAll(` ${LINE_END}`, "\n") });
      if (parsed.success) attention.push(parsed.data);
    }
  }
  const message = body.join("\n\n") || null;
  return { message, attention, joined, proof, tests, requirements: requirements.length > 0 ? requirements : null };
}
