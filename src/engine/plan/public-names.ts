import { splitNul } from "../../git/git.js";
import { declarePublic, findSecrets } from "../../process/secrets.js";
import { withTitle } from "../../specs/spec.js";
import type { Project } from "../project.js";

/** No longer value is also a word in the name of a file. */
const LONGEST_WORD = 24;

/** Keeps the names that the repository already has from being redacted, where a secret's value is part of one. */
export async function keepPublicNames({ repo, env, specs, baseBranch, targetBranch }: Project): Promise<void> {
  const secrets = findSecrets(env);
  const words = secrets.filter(({ value }) => value.length <= LONGEST_WORD && /^[a-z][\w-]*$/i.test(value));
  declarePublic([baseBranch, targetBranch, ...specs.specs.flatMap(({ id, path }) => [id, path])], words);
  if (words.length === 0) return;
  const files = splitNul((await repo.git.attempt(["ls-files", "-z"])).stdout.toString());
  declarePublic(files, words);

  for (const spec of specs.specs.filter(({ text }) => words.some(({ value }) => text.includes(value)))) {
    const { title } = await withTitle(spec);
    const held = words.filter(({ value }) => title.includes(value));
    // A spec need not be committed, and then its title is not public yet.
    const search = ["grep", "--quiet", "--fixed-strings", "-f", "-", "HEAD", "--", spec.path];
    for (const secret of held) {
      if ((await repo.git.attempt(search, { input: secret.value })).code === 0) declarePublic([title], [secret]);
    }
  }
}
