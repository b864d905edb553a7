// Bundles the two entries into dist/. With --check it only says whether dist/ matches the source.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { build } from "esbuild";

const top = fileURLToPath(new URL("..", import.meta.url));
const dist = join(top, "dist");
const { values } = parseArgs({ options: { check: { type: "boolean" } } });

/** An import() becomes a chunk of its own, which Node need not parse until it is used. */
const compile = (entry, plugins = []) =>
  build({
    absWorkingDir: top,
    entryPoints: [`src/${entry}.ts`],
    outdir: dist,
    chunkNames: `${entry}-chunks/[name]-[hash]`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // The CommonJS build of the first hides its imports from a bundler. That of the second is larger, and loads slower.
    alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js", yaml: "./node_modules/yaml/browser/index.js" },
    plugins,
    // What a library prints would go round the masking of secrets, and tear the dashboard.
    drop: ["console"],
    // Names stay, so that a stack in a bug report can be read.
    minifyWhitespace: true,
    minifySyntax: true,
    // No comment names a map, so Node never loads one: src/common/source-stack.ts reads them after a bug.
    sourcemap: "external",
    sourcesContent: false,
    legalComments: "none",
    // CommonJS packages load Node's own modules with `require`.
    banner: {
      js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
    },
    metafile: true,
    write: false,
  });

/**
 * esbuild makes a chunk for each set of entries that share code, and Node takes a millisecond to load even a tiny one.
 * So every entry is made to import `core`, which puts that file and all that it imports into one chunk.
 */
function inOneChunk(core, { inputs, outputs }) {
  const within = new Set([core]);
  for (const file of within)
    for (const { path, kind } of inputs[file]?.imports ?? []) if (kind !== "dynamic-import") within.add(path);
  const entries = Object.values(outputs).map(({ entryPoint }) => entryPoint);
  const addImport = ({ path }) =>
    entries.includes(relative(top, path)) && !within.has(relative(top, path))
      ? { loader: "ts", contents: `${readFileSync(path, "utf8")}import ${JSON.stringify(join(top, core))};` }
      : undefined;
  return { name: "in-one-chunk", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, addImport) };
}

/** Gives the files by name. */
async function bundle(entry, core) {
  const plugins = core ? [inOneChunk(core, (await compile(entry)).metafile)] : [];
  const { outputFiles, metafile } = await compile(entry, plugins);
  return [
    ...outputFiles.map(({ path, text }) => [relative(dist, path), path.endsWith(".map") ? thinned(text) : text]),
    [`${entry}.licenses.txt`, licensesOf(Object.keys(metafile.inputs))],
  ];
}

/** Keeps of a library's file only where it starts. All its places would almost double the size of dist/. */
function thinned(text) {
  const map = JSON.parse(text);
  const isLibrary = map.sources.map((source) => source.includes("node_modules/"));
  const lines = decode(map.mappings).map((segments) =>
    segments.filter(([, source], index) => !isLibrary[source] || segments[index - 1]?.[1] !== source),
  );
  return `${JSON.stringify({ ...map, mappings: encode(lines) })}\n`;
}

function licensesOf(paths) {
  const folders = new Set(paths.flatMap((path) => /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const read = (file) => readFileSync(join(top, folder, file), "utf8").trim();
    const { name, license } = JSON.parse(read("package.json"));
    const files = readdirSync(join(top, folder)).filter((file) => /^(licen[sc]e|notice)/i.test(file));
    return [`${name}\n${license ?? ""}`, ...files.sort().map(read)].join("\n\n");
  });
  return `${[...new Set(notices)].sort().join("\n\n\n")}\n`;
}

function check(files) {
  const present = readdirSync(dist, { recursive: true }).filter((name) => statSync(join(dist, name)).isFile());
  const stale = [...new Set([...present, ...files.keys()])].filter(
    (name) => !existsSync(join(dist, name)) || readFileSync(join(dist, name), "utf8") !== files.get(name),
  );
  if (stale.length === 0) return console.log("dist/ matches the source.");
  console.error(`dist/ does not match the source (${stale.join(", ")}). Run "npm run bundle", and commit dist/.`);
  process.exitCode = 1;
}

function write(files) {
  rmSync(dist, { recursive: true, force: true });
  for (const [name, text] of files) {
    mkdirSync(dirname(join(dist, name)), { recursive: true });
    writeFileSync(join(dist, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

const bundles = await Promise.all([bundle("cli", "src/cli/commands/run.ts"), bundle("index")]);
const files = new Map([...bundles.flat(), ["package.json", '{\n  "type": "module"\n}\n']]);
(values.check ? check : write)(files);
