import type { Shard } from "../artifacts/manifest.js";

interface Item {
  readonly id: string;
  readonly needs: readonly string[];
}

/** Deals the items out to at most `runners` shards. Those that `needs` links stay together, and share the budget evenly. */
export function splitIntoShards(items: readonly Item[], runners: number, budgetUsd?: number): Shard[] {
  const groups = linkedGroups(items).sort((a, b) => b.length - a.length);
  const piles = groups.slice(0, runners);
  for (const group of groups.slice(runners)) {
    piles.reduce((least, pile) => (pile.length < least.length ? pile : least)).push(...group);
  }
  return piles.map((ids, index) => ({
    name: `${index + 1}/${piles.length}`,
    ids,
    budgetUsd: budgetUsd && (budgetUsd * ids.length) / items.length,
  }));
}

function linkedGroups(items: readonly Item[]): string[][] {
  const groupOf = new Map(items.map(({ id }) => [id, [id]]));
  for (const { id, needs } of items) {
    for (const need of needs) {
      const [own, other] = [groupOf.get(id), groupOf.get(need)];
      if (!own || !other || own === other) continue;
      const [larger, smaller] = own.length > other.length ? [own, other] : [other, own];
      for (const member of smaller) groupOf.set(member, larger);
      larger.push(...smaller);
    }
  }
  return [...new Set(groupOf.values())];
}
