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

/** An import() becomes a chunk of its own, which Node need not parse until it is used. Gives the files by name. */
async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: top,
    entryPoints: [`src/${entry}.ts`],
    outdir: dist,
    chunkNames: `${entry}-chunks/[name]-[hash]`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Its CommonJS build hides its own imports from a bundler.
    alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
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

const bundles = await Promise.all(["cli", "index"].map(bundle));
const files = new Map([...bundles.flat(), ["package.json", '{\n  "type": "module"\n}\n']]);
(values.check ? check : write)(files);
