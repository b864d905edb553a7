import { ok, type Result } from "../common/result.js";
import type { Remote } from "../git/remote/remote.js";
import type { Repository } from "../git/repository.js";

// With `sparse-checkout` or `filter`, actions/checkout makes a partial clone. Git fetches a missing file when it is
// first read, but without the token, which only Arial's own fetches carry.

export async function isPartial({ git }: Repository): Promise<boolean> {
  const keys = String.raw`^(remote\..*\.promisor|extensions\.partialclone)$`;
  return (await git.attempt(["config", "--get-regexp", keys])).code === 0;
}

/** Whether the checkout may lack files that its commit has. */
export const isSparse = async ({ git }: Repository): Promise<boolean> =>
  (await git.once(["config", "--type=bool", "--default=false", "--get", "core.sparseCheckout"])) === "true";

/** The same remote, which fetches every file of each commit that it is asked for. */
export function fillingIn(remote: Remote): Remote {
  return {
    ...remote,
    async fetch(...branches) {
      const fetched = await remote.fetch(...branches);
      const filled = fetched.ok
        ? await remote.fillIn(["HEAD", ...fetched.value.filter((id) => id !== undefined)])
        : ok();
      return filled.ok ? fetched : filled;
    },
    async obtain(commits): Promise<Result<void>> {
      const obtained = await remote.obtain(commits);
      return obtained.ok ? remote.fillIn(["HEAD", ...commits]) : obtained;
    },
  };
}
