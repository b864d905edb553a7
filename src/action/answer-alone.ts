import { fail } from "../common/result.js";
import { answerTo, decide, handled } from "../reconcile/decide.js";
import { postponed } from "../reconcile/report.js";
import { createAnswerer, isSilent } from "../reconcile/requests/answers.js";
import { type OwnRequest, readRequests } from "../reconcile/requests/conversation.js";
import { BLANK_LEDGER } from "../reconcile/requests/ledger.js";
import { type ActionCall, runLink } from "./action-context.js";
import { endingOf, routed, type StepResult, setPublishOutput } from "./outcome.js";

/**
 * Deals with the event's own request where the loop cannot run: in `mode: route`, on a pull request that is closed or
 * a fork's, or after `obstacle`. It needs no checkout.
 */
export async function answerAlone(call: ActionCall, own: OwnRequest, branch: string, obstacle?: string): StepResult {
  const { forge, inputs, log } = call;
  const looking = { own, label: inputs.label, ledger: BLANK_LEDGER, startedAt: Date.now() };
  const open = await readRequests({ forge }, own.on, looking);
  if (!open.ok) return fail(obstacle ?? open.error);
  const { answers, steps } = decide(open.value.requests.filter(({ id }) => id === open.value.own?.id));
  const [request] = steps;
  if (request && !obstacle) {
    if (request.comment && !inputs["hand-over"]) await forge.react(request.comment.id, "eyes");
    return routed(branch);
  }

  const isCi = own.request.ask.name === "ci";
  const answer = request && obstacle ? answerTo(request, postponed(obstacle, isCi)) : answers[0];
  if (!answer) return obstacle ? fail(obstacle) : endingOf(handled(own.request));
  // The job that publishes comes to the same answer by itself.
  if (inputs["hand-over"]) setPublishOutput(!isSilent(answer.verdict));
  else {
    const answerer = createAnswerer({ ...log, forge, label: inputs.label }, BLANK_LEDGER.accounts);
    const posted = await answerer.post(answer, { lead: [runLink(forge)] });
    if (!posted.ok) log.info(posted.error);
  }
  return endingOf(answer.verdict);
}
