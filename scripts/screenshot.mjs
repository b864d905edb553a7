// Makes docs/dashboard.svg: it runs the demo in tmux, and draws the screen while an agent resolves a conflict.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import stringWidth from "string-width";

const [COLUMNS, ROWS] = [90, 15];
const [CELL, LINE, MARGIN] = [8.4, 17, 16];
const [PAPER, INK] = ["#0d1117", "#e6edf3"];
const COLOURS = { 2: "#8b949e", 31: "#ff7b72", 32: "#3fb950", 33: "#d29922", 36: "#39c5cf" };

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const top = mkdtempSync(join(tmpdir(), "arial-screenshot-"));
const env = { PATH: "/opt/homebrew/bin:/usr/local/bin:/usr/bin:/bin", HOME: top, TMPDIR: top, LANG: "C.UTF-8" };
const tmux = (...args) =>
  execFileSync("tmux", ["-u", "-S", join(top, "tmux"), "-f", "/dev/null", ...args], { env, encoding: "utf8" });

/** Waits for the screen to match, and gives it with its colours. */
async function screenWith(pattern) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(20)) {
    const screen = tmux("capture-pane", "-p", "-e", "-N");
    if (pattern.test(screen)) return screen;
  }
  throw new Error(`The demo never showed ${pattern}.`);
}

async function capture() {
  const demo = ["sh", "-c", '"$0" "$1"; echo "demo ended"; exec cat', process.execPath, here("scripts/demo.mjs")];
  tmux("new-session", "-d", "-x", String(COLUMNS), "-y", String(ROWS), ...demo);
  try {
    await screenWith(/Workstreams/);
    tmux("send-keys", "Down");
    const screen = await screenWith(/resolving a conflict[\s\S]* resolve\b[\s\S]*Editing/);
    await screenWith(/demo ended/);
    return screen;
  } finally {
    tmux("kill-server");
    rmSync(top, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Each word is pinned to its cells, so that the columns line up in any font. */
function draw(text, column, row, codes) {
  const at = (cells) => (cells * CELL).toFixed(1);
  const isInverse = codes.includes(7);
  const fill = isInverse ? PAPER : (COLOURS[codes.findLast((code) => code in COLOURS)] ?? INK);
  const look = `fill="${fill}"${codes.includes(1) ? ' font-weight="bold"' : ""}`;
  const words = [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
    const place = `x="${at(column + stringWidth(text.slice(0, index)))}" y="${row * LINE + 13}"`;
    const escaped = word.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    return `<text ${place} textLength="${at(stringWidth(word))}" ${look}>${escaped}</text>`;
  });
  const bar = `<rect x="${at(column)}" y="${row * LINE}" width="${at(stringWidth(text))}" height="${LINE}" fill="${INK}"/>`;
  return (isInverse && text ? bar : "") + words.join("");
}

function svgOf(screen) {
  let codes = [];
  const rows = screen.split("\n").map((line, row) => {
    let [column, drawn] = [0, ""];
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they carry the colours
    for (const [, sequence, text] of line.matchAll(/(?:\x1b\[([\d;]*)m)?([^\x1b]*)/g)) {
      for (const code of sequence?.split(";").map(Number) ?? []) {
        codes = code === 0 ? [] : code === 39 ? codes.filter((other) => other < 30) : [...codes, code];
      }
      drawn += draw(text, column, row, codes);
      column += stringWidth(text);
    }
    return drawn;
  });
  const [width, height] = [Math.ceil(COLUMNS * CELL) + 2 * MARGIN, ROWS * LINE + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>Arial's dashboard during the demo</title>
<rect width="${width}" height="${height}" rx="8" fill="${PAPER}"/>
<g transform="translate(${MARGIN} ${MARGIN})" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">
${rows.filter(Boolean).join("\n")}
</g>
</svg>
`;
}

writeFileSync(here("docs/dashboard.svg"), svgOf(await capture()));
