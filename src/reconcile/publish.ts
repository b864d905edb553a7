import { createSerializer } from "../common/async.js";
import type { Publication, Wording, Workplace } from "./link.js";
import type { Observation } from "./observe.js";
import type { Report } from "./report.js";
import { createAnswerer } from "./requests/answers.js";
import { extendLedger } from "./requests/ledger.js";

/** Makes the forge show a report. Each call gets all that there is to say so far, and writes what has changed. */
export type Publish = (report: Report) => Promise<Publication>;

/** `wordingOf` says, in the front end's terms, where the run and its kept work are to be found. */
export function createPublisher(
  place: Workplace,
  { lanes, ledger: first }: Pick<Observation, "lanes" | "ledger">,
  label: string,
  wordingOf: (report: Report) => Wording,
): Publish {
  const answerer = createAnswerer({ ...place, label }, first.accounts);
  const inTurn = createSerializer();
  let ledger = first;

  async function publish(report: Report): Promise<Publication> {
    const wording = wordingOf(report);
    const published = await Promise.all(
      lanes.map((lane): Publication | Promise<Publication> => {
        const news = report.news.find(({ targetBranch }) => targetBranch === lane.targetBranch);
        return news ? lane.publish(news, wording) : { pull: lane.pull };
      }),
    );
    const problems = published.flatMap(({ problem }) => problem ?? []);
    const accounts: string[] = [];
    for (const answer of report.answers) {
      const posted = await answerer.post(answer, wording);
      if (!posted.ok) problems.push(posted.error);
      else if (posted.value) accounts.push(posted.value);
    }
    ledger = await extendLedger(place, ledger, { since: report.startedAt, accounts }, lanes[0].basis);
    return { pull: published.find(({ pull }) => pull)?.pull, problem: [...new Set(problems)].join(" ") || undefined };
  }

  return (report) => inTurn(() => publish(report));
}
