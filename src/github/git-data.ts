import * as z from "zod";
import type { Result } from "../common/result.js";
import { ask, type GitHub } from "./client.js";

const WRITE = "contents: write";

const madeSchema = z.object({
  sha: z.string().regex(/^[0-9a-f]{40,64}$/),
  author: z.object({ name: z.string(), email: z.string() }).nullish(),
  verification: z.object({ verified: z.boolean() }).nullish(),
});
export type MadeCommit = Readonly<z.infer<typeof madeSchema>>;

/** A commit on no branch. GitHub signs it for a job's or an app's token, as long as it is given no author. */
export const createCommit = (
  { api, at }: GitHub,
  commit: { message: string; tree: string; parents: string[] },
): Promise<Result<MadeCommit>> =>
  ask("have GitHub make a commit", WRITE, async () =>
    madeSchema.parse((await api.git.createCommit({ ...at, ...commit })).data),
  );

export const createRef = ({ api, at }: GitHub, ref: string, sha: string): Promise<Result<unknown>> =>
  ask("fetch the commit that GitHub made", WRITE, () => api.git.createRef({ ...at, ref, sha }));

export interface FileUpload {
  readonly path: string;
  readonly mode: string;
  /** Nothing to remove the path. */
  readonly id?: string;
  /** Nothing for a submodule, or what is removed. */
  readonly read?: () => Promise<Buffer>;
}

const modeSchema = z.enum(["100644", "100755", "120000", "160000"]).catch("100644");
/** GitHub times out on a large tree. */
const ENTRIES_AT_ONCE = 100;

/** Makes on GitHub the tree that `base` becomes with `files`. Gives its id. */
export function createTree({ api, at }: GitHub, base: string, files: readonly FileUpload[]): Promise<Result<string>> {
  return ask("upload the work to GitHub", WRITE, async () => {
    for (const { read } of files) {
      if (read) await api.git.createBlob({ ...at, content: (await read()).toString("base64"), encoding: "base64" });
    }
    let made = base;
    for (let index = 0; index < files.length; index += ENTRIES_AT_ONCE) {
      const tree = files.slice(index, index + ENTRIES_AT_ONCE).map(({ path, mode, id }) => ({
        path,
        mode: modeSchema.parse(mode),
        type: mode === "160000" ? ("commit" as const) : ("blob" as const),
        sha: id ?? null,
      }));
      made = (await api.git.createTree({ ...at, base_tree: made, tree })).data.sha;
    }
    return made;
  });
}
