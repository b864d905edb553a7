import { ok, type Result } from "../../common/result.js";
import type { Pull } from "../../forge/forge.js";
import { basesNamedBy } from "../../git/history/base-trailer.js";
import { listCommits } from "../../git/history/commits.js";
import type { DroppedSpec } from "../../specs/dropped.js";
import type { Link } from "../link.js";
import { type Base, type BaseRequest, isArials, observeBase } from "./base.js";
import { isRoot, isUnder, PULL_BRANCH_PREFIX } from "./branch-names.js";
import { readClosedSpecs } from "./closed-specs.js";
import { type PullHistory, readPullHistory } from "./pull-history.js";
import { type Branch, findStart, isUsedUp, type Start } from "./start.js";

/** All of Arial's branches for one base, as git and the forge's API have them. */
export interface Starts {
  readonly base: Base;
  /** Those that hold unmerged work, each after the one that it is stacked on. */
  readonly starts: readonly Start[];
  /** The branch for all specs, which need not be there. */
  readonly main: Start;
  readonly closed: readonly DroppedSpec[];
  /** The latest of Arial's that were merged or closed. */
  readonly closedPulls: readonly Pull[];
  /** Where a branch starts that is not among them, perhaps `on` top of another. */
  startAnew(branch: string, on?: Branch["on"]): Promise<Result<Start>>;
  /** Asks the forge about branches that work is about to start on. Gives all anew if one of them has a past. */
  lookInto(branches: readonly string[]): Promise<Result<Starts | undefined>>;
}

export async function findStarts(link: Link, request: BaseRequest): Promise<Result<Starts>> {
  const base = await observeBase(link, request);
  if (!base.ok) return base;
  const history = await readPullHistory(link, base.value);
  return history.ok ? decideStarts(link, base.value, history.value) : history;
}

async function decideStarts(link: Link, base: Base, history: PullHistory): Promise<Result<Starts>> {
  const { main } = history;
  const starts = new Map<string, Start>();
  const live = [...new Set([main, ...history.branches()])].filter(
    (branch) => branch === main || isLive(base, history, branch),
  );

  const merged = history.branches().flatMap((branch) => history.of(branch).filter(({ isMerged }) => isMerged));

  async function add(name: string, above: readonly string[] = []): Promise<Result<void>> {
    if (starts.has(name) || above.includes(name)) return ok();
    const all = history.of(name);
    const [latest] = all;
    const goesOn = latest?.isOpen ? base.isOurs(latest) : latest && (above.length > 0 || isLive(base, history, name));
    const into = latest ? goesOn && latest.base.branch : await parentOf(link, base, name, live);
    const isLoose = !into || above.includes(into) || name === main || (latest?.isMerged && base.isRetargeted(latest));
    const place = await placeOn(link, base, history, isLoose ? undefined : into);
    if (!place.ok) return place;
    // One that was closed is a lane with nothing on it, so that what stands on it follows if its spec runs again.
    const { on, waits } = place.value;
    const isSpent = waits && on && isUsedUp(history.of(on.branch), on.commit);
    const below = on && (live.includes(on.branch) || isSpent) ? on.branch : undefined;
    const added = below ? await add(below, [...above, name]) : ok();
    if (!added.ok) return added;
    const pulls = all.filter((pull) => !wasOrphaned(base, history, pull));
    const start = await findStart(link, base, { name, pulls, merged, ...place.value });
    if (start.ok && (name === main || above.length > 0 || start.value.pull || start.value.start !== start.value.base))
      starts.set(name, start.value);
    return start.ok ? ok() : start;
  }
  for (const branch of live) {
    const added = await add(branch);
    if (!added.ok) return added;
  }

  const meansNo = (pull: Pull): boolean =>
    (link.settings["on-close"] === "drop" || !isRoot(pull.head.branch, base.root)) &&
    !base.isRetargeted(pull) &&
    !wasOrphaned(base, history, pull) &&
    // The branch for all specs goes on with others after a no.
    (isRoot(pull.head.branch, base.root) || !starts.get(pull.head.branch)?.pull);
  const pulls = history.branches().flatMap(history.of);
  const closed = await readClosedSpecs(link, base, pulls, meansNo);
  if (!closed.ok) return closed;
  const first = starts.get(main);
  if (!first) throw new Error(`${main} has no start.`);
  return ok({
    base,
    main: first,
    starts: [...starts.values()],
    closed: closed.value,
    closedPulls: pulls.filter((pull) => !pull.isOpen && isArials(pull)),
    startAnew: (name, on) => findStart(link, base, { name, pulls: history.of(name), on, merged }),
    async lookInto(branches) {
      const learned = await history.learn(branches);
      if (!learned.ok) return learned;
      return learned.value ? decideStarts(link, base, history) : ok(undefined);
    },
  });
}

/** Whether it has a pull request open, or commits that are owed one. One that a person closed is owed none. */
function isLive(base: Base, history: PullHistory, branch: string): boolean {
  const head = base.branches.get(branch);
  const pulls = history.of(branch).filter((pull) => !wasOrphaned(base, history, pull));
  if (!head) return false;
  if (pulls.some((pull) => pull.isOpen && base.isOurs(pull))) return true;
  return base.isMadeHere(branch) && !isUsedUp(pulls, head) && pulls[0]?.isMerged !== false;
}

/** The forge closes a pull request whose base is deleted. That is nobody's decision about its work. */
function wasOrphaned(base: Base, history: PullHistory, pull: Pull): boolean {
  const below = pull.base.branch;
  if (pull.isOpen || pull.isMerged || !isOwnBranch(base, below) || base.branches.has(below)) return false;
  const isLatest = history.of(pull.head.branch)[0] === pull;
  return !isLatest || (pull.closedAt ?? Number.POSITIVE_INFINITY) >= (history.of(below)[0]?.closedAt ?? 0);
}

const isOwnBranch = ({ root, name }: Base, branch: string): boolean =>
  branch !== name && (isUnder(root, branch) || branch.startsWith(PULL_BRANCH_PREFIX));

/** Where a branch belongs whose pull request goes `into` another. Once that is merged, it goes where that went. */
async function placeOn(
  link: Link,
  base: Base,
  history: PullHistory,
  into: string | undefined,
  below: readonly Pull[] = [],
): Promise<Result<Omit<Branch, "name" | "pulls" | "merged">>> {
  if (!into || into === base.name) return ok({ below });
  const learned = isOwnBranch(base, into) ? await history.learn([into]) : ok();
  if (!learned.ok) return learned;
  const [latest] = history.of(into);
  if (latest?.isMerged && !base.isRetargeted(latest) && !below.includes(latest))
    return placeOn(link, base, history, latest.base.branch, [...below, latest]);

  const commit = base.branches.get(into) ?? latest?.head.commit ?? base.basis;
  const obtained = await link.remote.obtain([commit]);
  if (!obtained.ok) return obtained;
  const isClosed = latest && !latest.isOpen && !wasOrphaned(base, history, latest);
  const waits = isClosed ? `it builds on #${latest.number}, which was closed without reaching ${base.name}` : undefined;
  return ok({ on: { branch: into, commit }, below, waits });
}

/** The branch that one which never had a pull request was stacked on. */
async function parentOf(
  { repo, remote }: Link,
  base: Base,
  branch: string,
  others: readonly string[],
): Promise<string | undefined> {
  const head = base.branches.get(branch);
  if (!head || others.length < 2 || !(await remote.obtain([head])).ok) return undefined;
  const named = (await listCommits(repo.git, head, `^${base.basis}`, "--")).flatMap((one) => basesNamedBy(one, branch));
  return others.find((other) => named.at(-1)?.isOn?.(other));
}
