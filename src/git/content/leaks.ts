import { isPublic, type Secret } from "../../process/secrets.js";
import type { Git } from "../git.js";

/**
 * The names of the secrets whose values `to` adds to `from`, in a file's content or name. A value that `from`
 * holds already, such as the password of a test database, is no secret of this repository.
 */
export async function findLeaks(git: Git, from: string, to: string, secrets: readonly Secret[]): Promise<string[]> {
  if (secrets.length === 0) return [];
  const overlap = Math.max(...secrets.map(({ value }) => Buffer.byteLength(value)));
  const seen = new Set<Secret>();
  let carried: Buffer = Buffer.alloc(0);
  await git(["diff-tree", "-r", "-p", "-U0", "--text", "--no-renames", "--no-textconv", "--no-ext-diff", from, to], {
    onData(chunk) {
      const window = Buffer.concat([carried, chunk]);
      for (const secret of secrets) if (window.includes(secret.value)) seen.add(secret);
      carried = window.subarray(-overlap);
    },
  });
  const names = new Set<string>();
  for (const { name, value } of [...seen].filter((secret) => !isPublic(secret))) {
    const known = await git.attempt(["grep", "--quiet", "--fixed-strings", "-f", "-", from], { input: value });
    if (known.code !== 0) names.add(name);
  }
  return [...names];
}
