import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

export const top = fileURLToPath(new URL("..", import.meta.url));

/** What the TypeScript files at `paths` export, together. Node 20 cannot import them itself. */
export async function loadSource(...paths) {
  const loaded = await Promise.all(paths.map((path) => runnerImport(join(top, path), { root: top })));
  return Object.assign({}, ...loaded.map(({ module }) => module));
}
