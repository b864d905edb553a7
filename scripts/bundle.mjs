// Bundles the two entries into dist/. With --check it only says whether dist/ matches the source.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ncc from "@vercel/ncc";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

// An import() becomes a chunk of its own, which Node need not parse until it is used; "eager" keeps it in place.
const bundles = await Promise.all(["cli", "index"].map(bundle));
const files = new Map([...bundles.flat(), ["package.json", '{\n  "type": "module"\n}\n']]);

async function bundle(entry) {
  const [filename, license] = [`${entry}.js`, `${entry}.licenses.txt`];
  const options = { cache: false, quiet: true, minify: true, transpileOnly: true, target: "es2022", filename, license };
  const { code, assets } = await ncc(join(root, "src", `${entry}.ts`), options);
  return [[filename, code], ...Object.entries(assets).map(([name, { source }]) => [name, String(source)])];
}

if (process.argv.includes("--check")) {
  const read = (name) => (existsSync(join(dist, name)) ? readFileSync(join(dist, name), "utf8") : undefined);
  const stale = [...new Set([...files.keys(), ...readdirSync(dist)])].filter((name) => read(name) !== files.get(name));
  if (stale.length > 0) {
    console.error(`dist/ does not match the source (${stale.join(", ")}). Run "npm run bundle", and commit dist/.`);
    process.exit(1);
  }
  console.log("dist/ matches the source.");
} else {
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  for (const [name, content] of files)
    writeFileSync(join(dist, name), content, { mode: name === "cli.js" ? 0o755 : 0o644 });
}
