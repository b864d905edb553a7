import { setTimeout as sleep } from "node:timers/promises";
import { ok, type Result } from "../../common/result.js";
import type { Link } from "../link.js";

// Two facts that no comment can hold are kept in the names of refs. Those are not branches, so they start no workflow,
// no rule applies to them, and a clone does not fetch them.

const [FOLDER, SINCE, ACCOUNT] = ["refs/arial-ledger/", "since/", "account/"];

export interface Ledger {
  /** When an Arial that marks its answers first ran. Whether an older request was answered, nobody can tell. */
  readonly since?: number;
  /** Those that Arial has answered as. A job that only reads may have another's token than the job that writes. */
  readonly accounts: readonly string[];
}

export const BLANK_LEDGER: Ledger = { accounts: ["github-actions[bot]"] };

export async function readLedger({ remote }: Link): Promise<Result<Ledger>> {
  const refs = await remote.listRefs(FOLDER);
  if (!refs.ok) return refs;
  const under = (prefix: string): string[] =>
    refs.value.flatMap((ref) => (ref.startsWith(FOLDER + prefix) ? ref.slice((FOLDER + prefix).length) : []));
  const times = under(SINCE).map(Number).filter(Number.isFinite);
  const accounts = under(ACCOUNT).map((hex) => Buffer.from(hex, "hex").toString());
  return ok({
    since: times.length > 0 ? Math.min(...times) : undefined,
    accounts: [...BLANK_LEDGER.accounts, ...accounts],
  });
}

/** Adds what `known` lacks. A token that may not push leaves that to a later run. `pushed` is any commit of origin's. */
export async function extendLedger(link: Link, known: Ledger, news: Required<Ledger>, pushed: string): Promise<Ledger> {
  const accounts = news.accounts.filter((login) => !known.accounts.includes(login));
  const names = [
    ...(known.since === undefined ? [SINCE + news.since] : []),
    ...accounts.map((login) => ACCOUNT + Buffer.from(login).toString("hex")),
  ];
  if (names.length === 0) return known;
  // The first commit of all, so that the ref keeps nothing alive that a force push was meant to remove.
  const root = await link.repo.git(["rev-list", "--first-parent", "--max-parents=0", pushed, "--"]);
  for (const name of names) if (!(await link.remote.pushRef(FOLDER + name, root)).ok) return known;
  // A forge's times are in whole seconds. Nothing that is asked after this run may pass for older than it.
  if (known.since === undefined) await sleep(Math.min(Math.max(news.since + 1000 - Date.now(), 0), 1000));
  return { since: known.since ?? news.since, accounts: [...known.accounts, ...accounts] };
}
