import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

export const top = fileURLToPath(new URL("..", import.meta.url));

/** What the TypeScript files at `paths` export, together. Node 20 cannot import them itself. */
export async function loadSource(...paths) {
  const folder = mkdtempSync(join(tmpdir(), "arial-source-"));
  const outfile = join(folder, "source.mjs");
  try {
    await build({
      stdin: { contents: paths.map((path) => `export * from "./${path}";`).join("\n"), resolveDir: top },
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      banner: { js: 'import{createRequire as __require}from"node:module";const require=__require(import.meta.url);' },
    });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
