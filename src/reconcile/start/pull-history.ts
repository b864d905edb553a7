import { ok, type Result } from "../../common/result.js";
import { CHECK_THE_TOKEN, type Pull } from "../../forge/forge.js";
import type { Link } from "../link.js";
import type { Base } from "./base.js";
import { isRoot, isUnder, nextRoot } from "./branch-names.js";

/** The pull requests from Arial's branches. The requests that it takes do not grow with those that were merged. */
export interface PullHistory {
  /** The branch for all specs. Where each has its own, it only lends the run its name. */
  readonly main: string;
  /** The branches that it knows of. */
  branches(): string[];
  /** Newest first. */
  of(branch: string): Pull[];
  /** Asks about those of `branches` that it does not know. Gives whether any of them has a past. */
  learn(branches: readonly string[]): Promise<Result<boolean>>;
}

/** No forge gives fewer for a page, so a shorter list of closed pull requests has them all. */
const LEAST_PAGE = 30;

export async function readPullHistory({ forge }: Link, base: Base): Promise<Result<PullHistory>> {
  const { root, name } = base;
  const known = new Map<string, Map<number, Pull>>();
  let isWhole = root === name;
  function note(branch: string, pulls: readonly Pull[]): void {
    known.set(branch, new Map([...pulls.map((pull) => [pull.number, pull] as const), ...(known.get(branch) ?? [])]));
  }
  const of = (branch: string): Pull[] =>
    [...(known.get(branch)?.values() ?? [])].sort((a, b) => Number(b.isOpen) - Number(a.isOpen) || b.number - a.number);

  async function ask(branches: readonly string[]): Promise<Result<boolean>> {
    const lists = await Promise.all(branches.map((branch) => forge.listPulls(branch)));
    for (const [index, list] of lists.entries()) {
      if (!list.ok) return list;
      note(branches[index] ?? "", list.value);
    }
    return ok(branches.some((branch) => of(branch)[0] || base.branches.has(branch)));
  }
  const learn: PullHistory["learn"] = (branches) => ask(isWhole ? [] : branches.filter((one) => !known.has(one)));
  const history = { branches: () => [...known.keys()], of, learn };
  if (root === name) return ok({ ...history, main: root });
  for (const pull of base.open) note(pull.head.branch, [pull]);

  if (base.isEach) {
    const closed = await forge.listClosedPulls();
    if (!closed.ok) return closed;
    for (const pull of closed.value.filter(base.isOurs)) note(pull.head.branch, [pull]);
    isWhole = closed.value.length < LEAST_PAGE;
    for (const branch of isWhole ? base.branches.keys() : []) if (base.isMadeHere(branch)) note(branch, []);
  }

  // After the base was renamed, its pull request is still the one, and its kept work has the old name.
  const own = base.open.filter((pull) => !base.isRetargeted(pull)).map(({ head }) => head.branch);
  const renamed = own.find((branch) => !base.isMadeHere(branch))?.split("--")[0];
  let main = own.find((branch) => isRoot(branch, root)) ?? renamed ?? root;
  for (;;) {
    const asked = base.isEach ? ok() : await ask([main]);
    if (!asked.ok && (base.branches.has(main) || !asked.error.includes(CHECK_THE_TOKEN))) return asked;
    const taken = of(main).find((pull) => pull.isOpen && base.isOurs(pull) && base.isRetargeted(pull));
    if (!taken) break;
    main = nextRoot(root, taken);
  }
  const ofRoot = !base.isEach && isUnder(root, main) && main !== root ? await learn([root]) : ok();
  return ofRoot.ok ? ok({ ...history, main }) : ofRoot;
}
