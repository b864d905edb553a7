import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import type { Pull } from "../../forge/forge.js";
import { isArials, isOpen } from "../../pull-request/closed-pulls.js";
import { alsoReplying, openGivenPull } from "../../pull-request/given-pull.js";
import { createReply, type Reply } from "../../pull-request/reply.js";
import { COMMAND_LIST, type CommentCommand, readCommand } from "../../reconcile/requests/commands.js";
import { specsBehind } from "../../reconcile/requests/follow-up.js";
import { plain } from "../../report/escape.js";
import { type ActionCall, type ActionContext, projectOf } from "../action-context.js";
import { noteText, type Stop, skip } from "../outcome.js";
import { assignOwnPull } from "./branch.js";
import { assignFollowUp, backgroundSpecs } from "./follow-up.js";
import { assignSpecsOf } from "./label.js";
import {
  type Assigned,
  answer,
  answerStop,
  CLOSED,
  cannotPush,
  FROM_FORK,
  type Trigger,
  unreadable,
  type WorkflowEvent,
} from "./trigger.js";

const eventSchema = z.object({
  issue: z.object({ number: z.number(), pull_request: z.object({}).nullish() }),
  // The text is the event's: by the time that it could be read again, someone else may have edited it.
  comment: z.object({
    id: z.number(),
    body: z.string(),
    user: z.object({ login: z.string(), type: z.string().optional() }),
  }),
});
type Comment = z.infer<typeof eventSchema>["comment"];

/** `/arial <command>` in a new comment on a pull request. */
export function readComment(event: WorkflowEvent): Result<Trigger, Stop> {
  const { data } = eventSchema.safeParse(event.payload);
  if (!data) return unreadable(event);
  const { issue, comment } = data;
  if (!issue.pull_request) return skip("The comment is not on a pull request.");
  if (comment.user.type === "Bot") return skip("The comment is by a bot.");
  const command = readCommand(comment.body);
  if (!command) return skip("The comment has no command for Arial.");

  const trigger: Trigger = async (call, carryOut) => {
    const { forge, inputs } = call;
    const allowed = await forge.canPush(comment.user.login);
    if (!allowed.ok) return allowed;
    // Anyone can comment, and must not be able to make Arial do so.
    if (!allowed.value) return skip(cannotPush(comment.user.login));
    await forge.react(comment.id, command.name === "help" ? "confused" : "eyes");
    const reply = createReply(forge, issue.number, `answer ${comment.id}`);
    if (command.name === "help") {
      await answer(
        call,
        reply,
        `${plain(command.complaint ?? "")} These are Arial's commands:\n\n${COMMAND_LIST}\n`.trimStart(),
      );
      return skip(command.complaint ?? "The comment asks for the list of commands.");
    }

    const pull = await readPull(call, issue.number);
    const ending = pull.ok
      ? await carryOut(pull.value.head.branch, (step) => assignCommand(step, pull.value, comment, command, reply))
      : pull;
    if (!ending.ok) await answerStop(call, reply, ending.error);
    else if ("note" in ending.value && ["run", "merge"].includes(inputs.mode))
      await answer(call, reply, noteText(ending.value));
    return ending;
  };
  return ok(trigger);
}

/** This event has secrets even for a fork's pull request, and does not say whose it is. */
async function readPull({ forge }: ActionCall, number: number): Promise<Result<Pull, Stop>> {
  const pull = await forge.getPull(number);
  if (!pull.ok) return pull;
  if (pull.value.head.isFork) return fail(FROM_FORK);
  return isOpen(pull.value) ? pull : skip(CLOSED);
}

async function assignCommand(
  step: ActionContext,
  pull: Pull,
  comment: Comment,
  command: Exclude<CommentCommand, { name: "help" }>,
  reply: Reply,
): Assigned {
  if (command.name === "run") return assignRun(step, pull, command.ids, reply);
  const opened = await openGivenPull(step, pull, reply);
  if (!opened.ok) return opened;
  const destination = opened.value;
  // Arial's own branch may lack the base's newest specs, but those have no work on it either.
  const specs = await backgroundSpecs(step, destination.start);
  if (command.name !== "fix")
    return ok({ project: projectOf(step, destination, specs), destination, drop: command.ids });

  const blocks = [
    "Someone has asked for a change to the work on this branch. Make it. If you think that the request is mistaken, leave the code as it is, and say why in your closing message.",
    `## The request\n\n${command.text}`,
    ...(await specsBehind(step.repo.git, destination, specs.specs)),
  ];
  const title = `Address the comment by ${comment.user.login}`;
  return assignFollowUp(step, destination, specs, {
    kind: "comment",
    number: comment.id,
    title,
    text: blocks.join("\n\n"),
  });
}

async function assignRun(step: ActionContext, pull: Pull, ids: readonly string[], reply: Reply): Assigned {
  if (!isArials(pull)) return assignSpecsOf(step, pull, reply, ids);
  const chosen = ids.length > 0 ? { only: [...ids] } : {};
  const work = await assignOwnPull(step, { baseBranch: pull.base.branch, branch: pull.head.branch }, chosen);
  return work.ok ? ok({ ...work.value, destination: alsoReplying(work.value.destination, reply) }) : work;
}
