import { createHash } from "node:crypto";

/** Chance that depends on the seed alone. */
export function createDice(seed) {
  let throws = 0;
  const next = () => createHash("sha256").update(`${seed} ${throws++}`).digest().readUInt32BE() / 2 ** 32;
  return {
    oneIn: (count) => next() * count < 1,
    /** Nothing from an empty list. */
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}
