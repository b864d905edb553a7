// Bundles the two entries into dist/. With --check it only says whether dist/ matches the source.
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import ncc from "@vercel/ncc";
import { minify } from "terser";

const script = fileURLToPath(import.meta.url);
const top = join(script, "../..");
const dist = join(top, "dist");
const { values } = parseArgs({ options: { check: { type: "boolean" }, entry: { type: "string" } } });

/** Gives the files by name. An import() becomes a chunk of its own, which Node need not parse until it is used. */
async function bundle(entry) {
  const filename = `${entry}.js`;
  const { code, map, assets, stats } = await ncc(join(top, `src/${entry}.ts`), {
    filename,
    target: "es2022",
    // The CommonJS build of jsonc-parser hides its imports from a bundler.
    mainFields: ["module", "main"],
    transpileOnly: true,
    sourceMap: true,
    sourceMapRegister: false,
    cache: false,
    quiet: true,
  });
  const made = new Map(Object.entries(assets).map(([name, { source }]) => [name, source.toString()]));
  made.set(filename, code);
  if (map) made.set(`${filename}.map`, map);
  const files = [[`${entry}.licenses.txt`, licensesOf(stats.compilation.modules)]];
  for (const [name, text] of made) {
    if (name.endsWith(filename)) files.push(...(await shrink(name, text, made.get(`${name}.map`))));
    else if (name === "package.json") files.push([name, text]);
    else if (!name.endsWith(".map")) throw new Error(`ncc wants to ship ${name}. Import it, or do without it.`);
  }
  return files;
}

/** ncc's own `minify` passes over chunks, and keeps the code that nothing uses. */
async function shrink(name, text, content) {
  const { code, map } = await minify(text, {
    module: true,
    // What a library prints would go round the masking of secrets, and tear the dashboard.
    compress: { defaults: false, unused: true, dead_code: true, side_effects: true, drop_console: true },
    // Names stay, so that a stack in a bug report can be read.
    keep_fnames: true,
    keep_classnames: true,
    mangle: false,
    // One character beyond ASCII makes Node decode all of a file the slow way.
    format: { ascii_only: true, comments: false },
    // No comment names a map, so Node never loads one: src/common/source-stack.ts reads them after a bug.
    sourceMap: { content },
  });
  return [
    [name, `${code}\n`],
    [`${name}.map`, thinned(map)],
  ];
}

/** Keeps one place for each line of ours, and one for a library's whole file. All would double the size of dist/. */
function thinned(text) {
  const { version, sources, mappings } = JSON.parse(text);
  const placeOf = ([, source, line] = []) => (sources[source]?.startsWith("../src/") ? `${source}:${line}` : source);
  const lines = decode(mappings).map((segments) =>
    segments
      .filter((segment, index) => placeOf(segment) !== placeOf(segments[index - 1]))
      .map((segment) => segment.slice(0, 4)),
  );
  return `${JSON.stringify({ version, sources, names: [], mappings: encode(lines) })}\n`;
}

/** ncc's own list holds the packages of one chunk only. */
function licensesOf(modules) {
  const paths = [...modules].flatMap((module) => module.modules ?? module).map(({ resource }) => resource ?? "");
  const folders = new Set(paths.flatMap((path) => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const read = (file) => readFileSync(join(folder, file), "utf8").trim();
    const { name, license } = JSON.parse(read("package.json"));
    const files = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
    return [`${name}\n${license ?? ""}`, ...files.sort().map(read)].join("\n\n");
  });
  return `${[...new Set(notices)].sort().join("\n\n\n")}\n`;
}

/** ncc keeps state from one build to the next, so each entry gets a process. */
async function bundleApart(entry) {
  const child = fork(script, ["--entry", entry]);
  child.on("exit", (code) => code === 0 || process.exit(1));
  const [files] = await once(child, "message");
  return files;
}

function check(files) {
  const stale = [...new Set([...readdirSync(dist), ...files.keys()])].filter(
    (name) =>
      !files.has(name) || !existsSync(join(dist, name)) || readFileSync(join(dist, name), "utf8") !== files.get(name),
  );
  if (stale.length === 0) return console.log("dist/ matches the source.");
  console.error(`dist/ does not match the source (${stale.join(", ")}). Run "npm run bundle", and commit dist/.`);
  process.exitCode = 1;
}

function write(files) {
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  for (const [name, text] of files)
    writeFileSync(join(dist, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}

if (values.entry) process.send(await bundle(values.entry), () => process.disconnect());
else (values.check ? check : write)(new Map((await Promise.all(["cli", "index"].map(bundleApart))).flat()));
