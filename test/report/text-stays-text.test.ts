import { HtmlRenderer, Parser } from "commonmark";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printable } from "../../src/common/text.js";
import { droppedBy, dropTrailer } from "../../src/git/history/drop-trailer.js";
import { exactValue, inertMessage } from "../../src/git/history/inert-message.js";
import { workstreamOf, workstreamTrailer } from "../../src/git/history/workstream-trailer.js";
import { describe as describePull } from "../../src/reconcile/pull/description.js";
import { chartLabel, code, fenced, inert, inertJson, plain } from "../../src/report/escape.js";
import { markdownSummary } from "../../src/report/markdown.js";
import { commandsIn } from "../support/workflow.js";

const PIECES = [
  ...["\n", "\r", "\r\n", " ", "    ", "\t", "\u0085", "\u2028", "`", "```", "~~~", "|", "\\", "*", "_"],
  ...["- ", "+", "1. ", "2)", "=", "# ", "::", "::error::", ":", "##[", "#", "[error]", "<", ">"],
  ...["<img src=x>", "</details>", "<!--", "-->", "<!-- arial:end -->", "&", "&#64;", "&num;"],
  ...["@", "@name", "@org/team", "#12", "GH-12", "a/b#12", "fixes ", "Closes: ", "https://a.test/o/r/issues/1"],
  ...["\x1b[31m", "\x1b]0;x\x07", "\x1b", "\x9b", "\u202e", "\0", "[skip ci]", "Signed-off-by: ", "--- "],
  ...["www.a.test", "[a](b)", "![a](b)", "[a]: b", "$", '"', "]", ";", "%%{", "title", "é", "語", "😀", "x", "7"],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(""));
const holds = (check, numRuns = 2000) =>
  fc.assert(
    fc.property(hostile, (text) => void check(text)),
    { seed: 1, numRuns },
  );

function nodesOf(markdown) {
  const nodes = [];
  const walker = new Parser().parse(markdown).walker();
  for (let step = walker.next(); step; step = walker.next()) if (step.entering) nodes.push(step.node);
  return nodes.slice(1);
}
const shown = (nodes) => nodes.map(({ literal }) => literal ?? "").join("");
const visible = (text) => printable(text).replaceAll("\u200b", "").replace(/\s+/g, " ").trim();
/** What GitHub acts on in rendered text, and in a commit message made from the source. */
const LINKED = /@[\w-]|#\d|\bGH-\d|:\/\/|\bwww\./i;
const CLOSES = /\b(close[sd]?|fix(e[sd])?|resolve[sd]?):?\s+(\S*#\d|GH-\d|https?:\/\/)/i;

describe("escaping", () => {
  test("no line of a log is a command", () =>
    holds((text) => {
      expect(commandsIn(inert(text))).toEqual([]);
      expect(inert(text)).not.toMatch(/^[\s\x85]*::|##\[/m);
      expect(inert(text).replaceAll("\u200b", "")).toBe(printable(text));
    }));

  test("no control character reaches any place, and JSON reads back unchanged", () =>
    holds((text) => {
      for (const sink of [inert, inertJson, plain, code, fenced, inertMessage, exactValue, workstreamTrailer])
        expect(sink(text)).not.toMatch(/(?![\n\t])[\p{Cc}\u202e]/u);
      expect([JSON.parse(inertJson(text)), JSON.parse(exactValue([text]))]).toEqual([text, [text]]);
      expect(commandsIn(inertJson(text))).toEqual([]);
    }));

  test("nothing in a commit's message is live, and a name in a trailer is found again", () =>
    holds((text) => {
      for (const written of [inertMessage(text), exactValue({ text }), workstreamTrailer(text), dropTrailer(text)])
        expect(written).not.toMatch(/\[skip ci\]|\B@\w|\bSigned-off-by:|\b(fixes|closes:) +(a\/b)?#\d/i);
      const message = `subject\n\n${dropTrailer(text)}\n${workstreamTrailer(text)}`;
      expect([workstreamOf({ message }), droppedBy({ message })]).toEqual([text, [text]]);
    }));

  test.each(["cart", "[skip ci] fixes #7", '"quoted"', "a\\b", "007"])("the released trailer of %s is found", (id) => {
    expect(workstreamOf({ message: `subject\n\nArial-Workstream: ${id}\n` })).toBe(id);
  });

  test("plain text renders as itself, in one cell, and links nothing", () =>
    holds((text) => {
      const nodes = nodesOf(plain(text));
      expect(nodes.filter(({ type }) => type !== "text" && type !== "paragraph")).toEqual([]);
      expect(visible(shown(nodes))).toBe(visible(text));
      expect(shown(nodes)).not.toMatch(LINKED);
      expect(plain(text).replace(/\\./g, "")).not.toMatch(/[|\r\n~$]/);
    }));

  test("a name is one code span or plain text", () =>
    holds((text) => {
      const nodes = nodesOf(`(${code(text)})`).slice(1);
      expect(nodes.map(({ type }) => type).join()).toMatch(/^text(,text|,code)*$/);
      expect(visible(shown(nodes).slice(1, -1))).toBe(visible(text));
      expect(shown(nodes.filter(({ type }) => type === "text"))).not.toMatch(LINKED);
      expect(code(text).replace(/\\./g, "")).not.toMatch(/[|\r\n<]/);
      expect(code(text)).not.toMatch(CLOSES);
    }));

  test("output stays in its fence, and closes nothing", () =>
    holds((text) => {
      const nodes = nodesOf(`${fenced(text)}\n\nafter`);
      expect(nodes.map(({ type }) => type)).toEqual(["code_block", "paragraph", "text"]);
      expect(visible(nodes[0].literal)).toBe(visible(text));
      expect(fenced(text)).not.toMatch(CLOSES);
      expect(fenced(text)).not.toContain("<!--");
    }));

  test("a chart's label has none of Mermaid's punctuation", () => {
    holds((text) => expect(chartLabel(text)).toMatch(/^[\p{L}\p{N}._ -]{1,40}$/u));
    expect(chartLabel(`a${"𠀀".repeat(30)}`).isWellFormed()).toBe(true);
  });
});

function stateOf(count, text) {
  const name = text.slice(0, 200);
  const workstreams = Array.from({ length: count }, (_, index) => ({
    id: `w${index}${name}`,
    title: `t${text}`,
    branch: "arial/w",
    needs: index > 0 ? [`w0${name}`] : [],
    status: index % 2 ? "failed" : "done",
    error: index % 2 ? { code: "agent", message: `m${text}`, output: `o${text}` } : null,
    commit: index.toString(16).padStart(7, "0").padEnd(40, "f"),
    kept: "partial",
    startedAt: 0,
    durationMs: 1000,
    costUsd: 1,
    diff: { files: 1, added: 1, removed: 1 },
    attempts: [],
    resolved: [`r${name}`],
    attention: [
      { code: "finding", message: `f${text}` },
      { code: "joined", message: `Look:\n+h${text}` },
    ],
    joined: [`j${name}`],
    proof: "fails-without",
    tests: [`n${name}`],
    requirements: [{ text: `q${text}`, met: true, evidence: `e${text}` }],
    notes: [`n${text}`],
    message: `s${text}`,
  }));
  const branches = { baseBranch: `b${name}`, targetBranch: `b${name}` };
  const others = {
    upToDate: [`u${name}`],
    skipped: [{ id: `s${name}`, spec: "s.md", reason: "skip" }],
    warnings: [`w${text}`],
  };
  const error = { code: "budget", message: `e${text}` };
  return { ...branches, ...others, status: "failed", workstreams, error, startedAt: 0, durationMs: 1, costUsd: 1 };
}

function contentsOf(count, text) {
  const state = stateOf(count, text);
  const commits = state.workstreams.map(({ id, commit }) => ({
    id: commit,
    parents: [],
    author: `a${text}`,
    subject: `feat: t${text}`,
    message: `x\n\nArial-Workstream: ${id}`,
  }));
  return { state, commits, alerts: [`a${text}`], wording: {}, holdsDraft: false };
}

describe("pages", () => {
  test("whatever the text, a description and its summary keep their shape", () => {
    const shapeOf = (page) =>
      new HtmlRenderer()
        .render(new Parser().parse(page))
        .replace(/<\/?code>|title=\w+/g, "")
        .match(/<[^>]*>/g);
    const cellsOf = (page) =>
      page
        .replace(/^(`{3,}).*\n[\s\S]*?\n\1$/gm, "")
        .match(/^\|.*/gm)
        .map((row) => row.replace(/\\./g, "").split("|").length);
    const tame = describePull(contentsOf(2, "")).body;
    holds((text) => {
      const { title, body } = describePull(contentsOf(2, text));
      expect([shapeOf(body), cellsOf(body)]).toEqual([shapeOf(tame), cellsOf(tame)]);
      expect(title).not.toMatch(LINKED);
      expect(body).not.toMatch(CLOSES);
      expect(describePull(contentsOf(2, text), { title, body: `mine ${body} too` }).body).toBe(`mine ${body} too`);
    }, 300);
  });

  test.each([
    ["short", "ordinary text"],
    ["long", "語語語語語語語語語<".repeat(60)],
  ])("with 1,000 workstreams and %s texts they fit, and failures are the last to be dropped", (_, text) => {
    const summary = markdownSummary(stateOf(1000, text));
    expect(Buffer.byteLength(summary)).toBeLessThan(2 ** 20);
    expect(summary).toMatch(/^## ❌ Failed: 500 done, 500 failed[\s\S]*What needs attention[\s\S]*\| ❌ failed \|/);

    for (const theirs of ["", "x".repeat(60_000)]) {
      const { title, body } = describePull(contentsOf(1000, text), { title: "A title", body: theirs });
      expect([body.length < 65_536, body.startsWith(theirs), title]).toEqual([true, true, "A title"]);
      expect(body).toMatch(/…and \d+ more commits[\s\S]*500 done, 500 failed/);
    }
    expect(describePull(contentsOf(1000, text)).title.length).toBeLessThanOrEqual(256);
    expect(describePull(contentsOf(1000, text), { title: "", body: "x".repeat(65_000) }).body).toBe("x".repeat(65_000));
  });
});
