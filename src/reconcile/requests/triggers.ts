import picomatch from "picomatch";
import * as z from "zod";
import { parseYamlMapping } from "../../common/yaml.js";
import type { WorkflowRun } from "../../forge/github/workflows.js";
import { listFiles, readFiles } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";

/** What a workflow is started by. Removing a trigger is how a team turns one kind of request off. */
export interface Triggers {
  readonly comments: boolean;
  readonly reviews: boolean;
  readonly labels: boolean;
  readonly issues?: boolean;
  /** Nothing if no other workflow's failure starts it. */
  readonly repairs?: (run: WorkflowRun) => boolean;
  /** Whether a spec that is pushed to `base` is implemented with nobody asking. */
  implements(base: string): boolean;
  /**
   * Whether the runs for a base and for all of Arial's pull requests wait in one line, so that each must stand in for
   * any other. A workflow that hands over has to: a group that spans its jobs cannot name a comment's branch.
   */
  readonly hasOneLine?: boolean;
}

/** Where there is no workflow to say otherwise. */
export const ALL_TRIGGERS: Triggers = {
  comments: true,
  reviews: true,
  labels: true,
  repairs: () => true,
  implements: () => true,
};

export const NO_TRIGGERS: Triggers = { comments: false, reviews: false, labels: false, implements: () => false };

const words = z.union([z.array(z.string()), z.string().transform((word) => [word])]);
const filterSchema = z
  .object({ types: words, workflows: words, branches: words, "branches-ignore": words, tags: words })
  .partial()
  .catch({});
type Filter = z.infer<typeof filterSchema>;

const onSchema = z.union([
  words.transform((events): Record<string, Filter> => Object.fromEntries(events.map((event) => [event, {}]))),
  z.record(z.string(), filterSchema),
]);

/** As GitHub reads a list of patterns: the last that matches decides. */
function matches(patterns: readonly string[], name: string): boolean {
  const last = patterns.findLast((pattern) => {
    const glob = pattern.replace(/^!/, "");
    return glob === name || glob === "**" || (glob !== "" && picomatch.isMatch(name, glob, { dot: true }));
  });
  return last !== undefined && !last.startsWith("!");
}

const admits = (filter: Filter, branch: string): boolean =>
  (!filter.branches || matches(filter.branches, branch)) && !matches(filter["branches-ignore"] ?? [], branch);

/** One that cannot be read turns nothing on. */
export function triggersOf(workflow: string): Triggers {
  const parsed = parseYamlMapping(workflow);
  const on = (parsed.ok && onSchema.safeParse(parsed.value.on).data) || {};
  const has = (event: string, type: string, isDefault = true): boolean =>
    on[event] !== undefined && (on[event].types?.includes(type) ?? isDefault);
  const { push, workflow_run: ci = {} } = on;
  const isNamed = ({ name, head_branch }: WorkflowRun): boolean =>
    matches(ci.workflows ?? [], name ?? "") && admits(ci, head_branch ?? "");
  return {
    comments: has("issue_comment", "created"),
    reviews: has("pull_request_review", "submitted"),
    issues: has("issues", "labeled"),
    labels: has("pull_request", "labeled", false),
    hasOneLine: parsed.ok && "concurrency" in parsed.value && /mode: *.?publish/.test(workflow),
    repairs: has("workflow_run", "completed") ? isNamed : undefined,
    implements: (base) =>
      "schedule" in on || (push !== undefined && (!push.tags || push.branches !== undefined) && admits(push, base)),
  };
}

/** Those of the workflow that runs Arial at `commit`, for a run that no workflow has started. */
export async function findTriggers(git: Git, commit: string): Promise<Triggers> {
  const workflows = await readFiles(git, await listFiles(git, commit, ".github/workflows"));
  const own = workflows.find(({ bytes }) => bytes.includes("arial/action@"));
  return own ? triggersOf(own.bytes.toString()) : ALL_TRIGGERS;
}
