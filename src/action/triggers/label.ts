import { context } from "@actions/github";
import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import type { Pull } from "../../forge/forge.js";
import { pullFields, pullOf } from "../../forge/replies.js";
import { mergeBase } from "../../git/refs.js";
import { openGivenPull } from "../../pull-request/given-pull.js";
import { createReply, type Reply } from "../../pull-request/reply.js";
import { changedSpecs } from "../../specs/changed.js";
import { findDropped } from "../../specs/dropped.js";
import { type ActionContext, projectOf, readSpecs } from "../action-context.js";
import { type Stop, skip } from "../outcome.js";
import { type Assigned, answerStop, authorize, type Trigger, unreadable, type WorkflowEvent } from "./trigger.js";

const eventSchema = z.object({
  label: z.object({ name: z.string() }),
  sender: z.object({ login: z.string() }),
  pull_request: pullFields.transform((pull) => pullOf(context.repo, pull)),
});

/** The label: a pull request's own specs are implemented on its own branch. */
export function readLabel(event: WorkflowEvent, wanted: string): Result<Trigger, Stop> {
  const { data } = eventSchema.safeParse(event.payload);
  if (!data) return unreadable(event);
  const { label, sender, pull_request: pull } = data;
  if (label.name.toLowerCase() !== wanted.toLowerCase()) return skip(`The label is not ${wanted}.`);

  const trigger: Trigger = async (call, carryOut) => {
    const { forge, inputs, log } = call;
    // Whatever comes of this run, the label can then be applied again.
    const removed = inputs.mode === "merge" ? ok() : await forge.removeLabel(pull.number, label.name);
    if (!removed.ok && !pull.head.isFork) log.warn(removed.error);
    const reply = createReply(forge, pull.number);
    const allowed = await authorize(call, pull, sender.login, fail);
    const ending = allowed.ok ? await carryOut(pull.head.branch, (step) => assignSpecsOf(step, pull, reply)) : allowed;
    if (!ending.ok) await answerStop(call, reply, ending.error);
    return ending;
  };
  return ok(trigger);
}

/** The specs that the pull request adds or changes, unless some are `named`. */
export async function assignSpecsOf(
  step: ActionContext,
  pull: Pull,
  reply: Reply,
  named: readonly string[] = [],
): Assigned {
  const { repo, settings } = step;
  const opened = await openGivenPull(step, pull, reply);
  if (!opened.ok) return opened;
  const destination = opened.value;
  const { basis, start } = destination;
  const specs = await readSpecs(step, start, settings.specs);
  if (!specs.ok) return specs;
  const assign = (only: string[], unnamed: string[] = []) =>
    ok({ project: projectOf(step, destination, specs.value, { only, unnamed }), destination });
  if (named.length > 0) return assign([...named]);

  const changed = await changedSpecs(
    repo.git,
    specs.value.specs,
    (await mergeBase(repo.git, basis, start)) ?? basis,
    start,
  );
  const own = changed.filter(({ id }) => settings.only.length === 0 || settings.only.includes(id));
  if (own.length === 0) return skip(`This pull request adds or changes no spec in ${settings.specs}.`);
  // Naming a dropped spec would bring it back, and nobody has named these.
  const dropped = await Promise.all(own.map(findDropped(repo.git, start, specs.value, settings.only)));
  const only = own.filter((_, index) => !dropped[index]).map(({ id }) => id);
  const unnamed = settings.only.length > 0 ? [] : only;
  return only.length > 0
    ? assign(only, unnamed)
    : skip('Its specs are dropped. Edit one, or name it with "/arial run <id>".');
}
