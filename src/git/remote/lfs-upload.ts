import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import type { Secret } from "../../process/secrets.js";
import type { Repository } from "../repository.js";
import { findSecretIn, listLfsFiles } from "./lfs.js";
import { excerptOf, NEXT_RUN, type Refusal } from "./remote-refusals.js";

/** A command line has its limits. */
const FILES_AT_ONCE = 1000;

/** Checks the files in Git LFS that `commit` would add to origin, and gives their ids to `upload`. */
export async function uploadLfsFiles(
  repo: Repository,
  commit: string,
  secrets: readonly Secret[],
  upload: (ids: string[]) => Promise<Result<unknown>>,
): Promise<Result<void, Refusal>> {
  const refuse = (problem: Problem): Result<void, Refusal> => fail({ problem, byContent: true });
  const files = await listLfsFiles(repo, [commit, "--not", "--remotes=origin"]);
  const leaky = await findSecretIn(files, secrets);
  if (leaky) {
    return refuse({
      code: "secret",
      message: `${leaky.path}, in Git LFS, contains a secret. Consider changing the secret.`,
    });
  }
  const lost = files.find(({ content }) => !content);
  if (lost) {
    const message = `${lost.path} points to content in Git LFS that is not here. Push that file yourself, or delete the kept work to start over.`;
    return refuse({ code: "git", message });
  }
  for (let index = 0; index < files.length; index += FILES_AT_ONCE) {
    const some = files.slice(index, index + FILES_AT_ONCE);
    const uploaded = await upload(some.map(({ oid }) => oid));
    if (uploaded.ok) continue;
    const message = `Git LFS cannot upload ${listOf(some.map(({ path }) => path))}. Put right what it reports. ${NEXT_RUN}`;
    return refuse({ code: "git", message, output: excerptOf(uploaded.error) });
  }
  return ok();
}
