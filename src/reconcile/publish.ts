import { createSerializer } from "../common/async.js";
import { ok, type Result } from "../common/result.js";
import { type IssueNews, isShown, MERGED, PROGRESS, progressComment } from "./issues/progress.js";
import type { PullLane } from "./lane.js";
import type { Publication, Wording, Workplace } from "./link.js";
import type { Observation } from "./observe.js";
import { questionOn } from "./pull/ask.js";
import type { Answer, Report } from "./report.js";
import { createAnswerer } from "./requests/answers.js";
import { extendLedger } from "./requests/ledger.js";
import { publishStatus } from "./status/status-issue.js";

/** Makes the forge show a report. Each call gets all that there is to say so far, and writes what has changed. */
export type Publish = (report: Report) => Promise<Publication>;

/** `wordingOf` says, in the front end's terms, where the run and its kept work are to be found. */
export function createPublisher(
  place: Workplace,
  { lanes, ledger: first, statusIssue }: Pick<Observation, "lanes" | "ledger" | "statusIssue">,
  label: string,
  wordingOf: (report: Report) => Wording,
): Publish {
  const answerer = createAnswerer({ ...place, label }, first.accounts);
  const inTurn = createSerializer();
  let ledger = first;

  const shown = new Map<number, string>();

  async function showProgress(news: IssueNews, { state }: Report, pull?: number): Promise<Result<string | undefined>> {
    const { number } = news;
    const comment = progressComment(news, state, pull);
    if (isShown({ ...news, shown: shown.get(number) ?? news.shown }, comment)) return ok(undefined);
    // A forge closes an issue only from its default branch. It is closed once, so that it can be reopened.
    const isNewlyMerged = !news.isWithdrawn && comment.includes(MERGED) && !news.shown?.includes(MERGED);
    if (isNewlyMerged && ![undefined, lanes[0].baseBranch].includes(await place.remote.defaultBranch())) {
      const closed = await place.forge.editIssue(number, { isOpen: false });
      if (!closed.ok) return closed;
    }
    shown.set(number, comment);
    return answerer.show(number, PROGRESS, comment);
  }

  async function publish(report: Report): Promise<Publication> {
    /** An answer gives no advice on the trouble of other requests. */
    const wordingFor = ({ verdict }: Answer): Wording =>
      wordingOf({ ...report, state: verdict.kind === "ran" ? verdict.state : { ...report.state, workstreams: [] } });
    const published = new Map<string, Publication>();
    const numberOf = (branch = ""): number | undefined => published.get(branch)?.pull?.number;
    async function publishLane({ targetBranch, pull, publish: write }: PullLane): Promise<void> {
      const found = report.news.find((one) => one.targetBranch === targetBranch);
      const clashes = found?.together?.clashes.map((clash) => ({
        ...clash,
        pull: clash.pull ?? numberOf(clash.other),
      }));
      const news = found && clashes ? { ...found, together: { ...found.together, clashes } } : found;
      published.set(targetBranch, news ? await write(news, wordingOf({ ...report, state: news.state })) : { pull });
    }
    // A stack is told from its foot, so that its numbers are in order.
    const told = new Map<PullLane | undefined, Promise<void>>();
    for (const lane of lanes)
      told.set(
        lane,
        (told.get(lane.parent) ?? Promise.resolve()).then(() => publishLane(lane)),
      );
    await Promise.all(told.values());
    // Of two new pull requests that clash, the first could not name the second.
    const clashing = report.news.filter(({ together }) => together?.clashes.some(({ other, pull }) => other && !pull));
    await Promise.all(
      lanes.filter((lane) => clashing.some((one) => one.targetBranch === lane.targetBranch)).map(publishLane),
    );
    const pulls = new Map(
      lanes.flatMap(({ targetBranch }) => {
        const pull = published.get(targetBranch)?.pull;
        return pull ? [[targetBranch, pull] as const] : [];
      }),
    );
    const problems = [...published.values()].flatMap(({ problem }) => problem ?? []);
    const accounts: string[] = [];
    const questions = report.news.flatMap(({ targetBranch, questions = [] }) => {
      const pull = pulls.get(targetBranch);
      return pull ? questions.map((question) => questionOn(pull.number, question)) : [];
    });
    const writes = [
      ...[...report.answers, ...questions].map((answer) => () => answerer.post(answer, wordingFor(answer))),
      ...(report.issues ?? []).map((news) => () => showProgress(news, report, pulls.get(news.targetBranch)?.number)),
    ];
    for (const write of writes) {
      const written = await write();
      if (!written.ok) problems.push(written.error);
      else if (written.value) accounts.push(written.value);
    }
    await publishStatus(place, report, statusIssue, numberOf);
    ledger = await extendLedger(place, ledger, { since: report.startedAt, accounts }, lanes[0].basis);
    const worked = report.state.workstreams.flatMap(({ target }) => pulls.get(target ?? lanes[0].targetBranch) ?? []);
    return { pull: worked[0] ?? [...pulls.values()][0], pulls, problem: [...new Set(problems)].join(" ") || undefined };
  }

  return (report) => inTurn(() => publish(report));
}
