import { listOf } from "../../common/text.js";

// Which specs start now, on which branch, and which wait. It is a pure decision.

/** A spec that is to run. */
export interface Wish {
  readonly id: string;
  readonly branch: string;
  readonly needs: readonly string[];
  readonly isUrgent?: boolean;
  /** Among those that are not urgent, the lowest goes first. */
  readonly rank?: number;
  /** Only a person can get it further, so it will open no pull request. */
  readonly isStuck?: boolean;
}

export interface Situation {
  /** Each after those that it needs. */
  readonly wishes: readonly Wish[];
  /** The branches whose place is settled. One that `isOpen` has a pull request, or is owed one. */
  readonly known: ReadonlyMap<string, { readonly parent?: string; readonly waits?: string; readonly isOpen: boolean }>;
  /** The branch of each spec whose work is not on the base yet. */
  readonly branchOf: ReadonlyMap<string, string>;
  /** How many more pull requests may be opened. */
  readonly room: number;
}

export interface Arrangement {
  /** The branches to start, each with the one that it is stacked on, and after that. */
  readonly fresh: ReadonlyMap<string, string | undefined>;
  /** Why each spec waits that does, as the rest of a sentence that begins "It waits: ". */
  readonly waiting: ReadonlyMap<string, string>;
}

export const NO_ROOM =
  'the places that "max-open" allows went to open pull requests, or to specs that started first. It starts with the first run that finds one free';

export function arrange({ wishes, known: lanes, branchOf, room }: Situation): Arrangement {
  const fresh = new Map<string, string | undefined>();
  const waiting = new Map<string, string>();
  const byId = new Map(wishes.map((wish) => [wish.id, wish]));
  const groups = new Map<string, Wish[]>();
  for (const wish of wishes) groups.set(wish.branch, [...(groups.get(wish.branch) ?? []), wish]);
  const [visited, going] = [new Set<string>(), new Set<string>()];
  let opened = 0;

  const parentOf = (branch: string): string | undefined => lanes.get(branch)?.parent ?? fresh.get(branch);
  const stackOf = (branch?: string): string[] => (branch ? [branch, ...stackOf(parentOf(branch))] : []);
  const unmergedNeeds = ({ needs }: Wish): string[] => needs.filter((need) => branchOf.has(need));
  const isComing = (id: string): boolean =>
    (byId.has(id) ? going.has(id) : lanes.has(branchOf.get(id) ?? "")) && !lanes.get(branchOf.get(id) ?? "")?.waits;

  function causeFor(wish: Wish, reached: readonly string[]): string | undefined {
    const needs = unmergedNeeds(wish);
    const stuck = needs.filter((need) => !isComing(need));
    if (stuck.length > 0) return `it needs ${listOf(stuck)}`;
    const isApart = needs.some((need) => !reached.includes(branchOf.get(need) ?? ""));
    return isApart
      ? `it needs ${listOf(needs)}, whose work is in other pull requests. It starts as those are merged`
      : undefined;
  }

  function place(branch: string): void {
    const own = groups.get(branch) ?? [];
    if (visited.size === visited.add(branch).size) return;
    const needs = own.flatMap(unmergedNeeds).filter((need) => branchOf.get(need) !== branch);
    for (const need of needs) place(branchOf.get(need) ?? branch);
    const below = needs.filter(isComing).flatMap((need) => branchOf.get(need) ?? []);
    const known = lanes.get(branch);
    const parent = known ? known.parent : below.find((top) => below.every((other) => stackOf(top).includes(other)));

    for (const wish of own) {
      const cause = known?.waits ?? causeFor(wish, [branch, ...stackOf(parent)]);
      if (cause) waiting.set(wish.id, cause);
      else if (!wish.isStuck) going.add(wish.id);
    }
    const starting = own.filter(({ id }) => !waiting.has(id));
    if (known?.isOpen || starting.length === 0) return;
    const opens = starting.some(({ id }) => going.has(id));
    if (opens && opened >= room && !starting.some(({ isUrgent }) => isUrgent)) {
      for (const { id } of starting) if (going.delete(id)) waiting.set(id, NO_ROOM);
      if (starting.every(({ id }) => waiting.has(id))) return;
    } else if (opens) opened++;
    const isStacked = starting.some(({ needs: all }) => all.some((need) => needs.includes(need)));
    if (!known) fresh.set(branch, isStacked ? parent : undefined);
  }

  const rank = ({ isUrgent, rank = 0 }: Wish): number => (isUrgent ? -1 : rank);
  for (const { branch } of wishes.toSorted((a, b) => rank(a) - rank(b))) place(branch);
  return { fresh, waiting };
}
