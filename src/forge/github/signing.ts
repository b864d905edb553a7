import * as z from "zod";
import { ok } from "../../common/result.js";
import type { Client } from "../client.js";
import type { Signing } from "../forge.js";

const WRITE = "contents: write";

const madeSchema = z.object({
  sha: z.string().regex(/^[0-9a-f]{40,64}$/),
  author: z.object({ name: z.string(), email: z.string() }).nullish(),
  verification: z.object({ verified: z.boolean() }).nullish(),
});

const modeSchema = z.enum(["100644", "100755", "120000", "160000"]).catch("100644");
/** GitHub times out on a large tree. */
const ENTRIES_AT_ONCE = 100;

/** GitHub signs a commit for a job's or an app's token, as long as it is given no author. */
export const signingOn = ({ api, at, ask }: Client): Signing => ({
  createCommit: (commit) =>
    ask("have GitHub make a commit", WRITE, async () => {
      const { sha, author, verification } = madeSchema.parse((await api.git.createCommit({ ...at, ...commit })).data);
      return { id: sha, author, isSigned: verification?.verified === true };
    }),
  createRef: (ref, sha) =>
    ask("fetch the commit that GitHub made", WRITE, async () => void (await api.git.createRef({ ...at, ref, sha }))),
  async createTree(base, files) {
    const upload = (request: () => Promise<{ data: unknown }>) =>
      ask("upload the work to GitHub", WRITE, async () => madeSchema.parse((await request()).data).sha);
    for (const { read } of files) {
      if (!read) continue;
      const content = (await read()).toString("base64");
      const blob = await upload(() => api.git.createBlob({ ...at, content, encoding: "base64" }));
      if (!blob.ok) return blob;
    }
    let made = base;
    for (let index = 0; index < files.length; index += ENTRIES_AT_ONCE) {
      const tree = files.slice(index, index + ENTRIES_AT_ONCE).map(({ path, mode, id }) => ({
        path,
        mode: modeSchema.parse(mode),
        type: mode === "160000" ? ("commit" as const) : ("blob" as const),
        sha: id ?? null,
      }));
      const next = await upload(() => api.git.createTree({ ...at, base_tree: made, tree }));
      if (!next.ok) return next;
      made = next.value;
    }
    return ok(made);
  },
});
