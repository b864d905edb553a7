// Bundles the two entries into dist/. With --check it only says whether dist/ matches the source.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, promisify } from "node:util";
import ncc from "@vercel/ncc";

const script = fileURLToPath(import.meta.url);
const [src, dist] = ["src", "dist"].map((name) => join(script, "../..", name));
const { values } = parseArgs({
  options: { check: { type: "boolean" }, entry: { type: "string" }, out: { type: "string" } },
});

/** An import() becomes a chunk of its own, which Node need not parse until it is used; "eager" keeps it in place. */
async function bundle(entry, out) {
  const filename = `${entry}.js`;
  const options = { cache: false, quiet: true, minify: true, transpileOnly: true, target: "es2022", filename };
  const { code, assets, stats } = await ncc(join(src, `${entry}.ts`), options);
  // One character beyond ASCII makes Node decode and parse all of the file the slow way.
  const ascii = code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(join(out, filename), ascii, { mode: code.startsWith("#!") ? 0o755 : 0o644 });
  for (const [name, { source }] of Object.entries(assets)) writeFileSync(join(out, name), source);
  writeFileSync(join(out, `${entry}.licenses.txt`), licensesOf(stats.compilation.modules));
}

/** ncc's own list holds the packages of one chunk only. */
function licensesOf(modules) {
  const paths = [...modules].flatMap((module) => module.modules ?? module).map(({ resource }) => resource ?? "");
  const folders = new Set(paths.flatMap((path) => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder)
      .filter((file) => /^(licen[sc]e|notice)/i.test(file))
      .sort();
    return [`${name}\n${license ?? ""}`, ...files.map((file) => readFileSync(join(folder, file), "utf8").trim())].join(
      "\n\n",
    );
  });
  return `${[...new Set(notices)].sort().join("\n\n\n")}\n`;
}

function check(out) {
  const read = (folder, name) => existsSync(join(folder, name)) && readFileSync(join(folder, name), "utf8");
  const stale = [...new Set([dist, out].flatMap((folder) => readdirSync(folder)))].filter(
    (name) => read(dist, name) !== read(out, name),
  );
  if (stale.length === 0) return console.log("dist/ matches the source.");
  console.error(`dist/ does not match the source (${stale.join(", ")}). Run "npm run bundle", and commit dist/.`);
  process.exitCode = 1;
}

if (values.entry) await bundle(values.entry, values.out);
else {
  const out = mkdtempSync(join(tmpdir(), "arial-dist-"));
  // A process each: ncc keeps state from one build to the next.
  const run = (entry) => promisify(execFile)(process.execPath, [script, "--entry", entry, "--out", out]);
  await Promise.all(["cli", "index"].map(run));
  if (values.check) check(out);
  else {
    rmSync(dist, { recursive: true, force: true });
    for (const name of readdirSync(out)) cpSync(join(out, name), join(dist, name));
  }
  rmSync(out, { recursive: true });
}
