// The team on the stand-in GitHub, where events wake the Action. They get lost, come twice and come late.
import { ALL } from "../support/github.js";
import { createHostedProject } from "../support/workflow.js";
import { AGENT } from "./repository.js";

const WRITES = [...ALL, "issues: write"];
const READS = WRITES.map((permission) => permission.replace("write", "read"));

const API = [
  /^GET \S+pulls /,
  /^POST \S+pulls .*"title"/,
  /^PATCH \S+pulls/,
  /^GET \S+comments /,
  /^(POST|PATCH) \S+comments/,
  /^GET \S+(reviews|permission|events) /,
  /^POST \/graphql/,
  /^GET \S+actions\/(artifacts|runs)\S* /,
  /^GET \S+\/zip /,
];
const GIT = [/^GET \S+info\/refs/, /^POST \S+git-upload-pack/, /^POST \S+git-receive-pack/];
const FAULTS = {
  "a 500": [{ status: 500 }, [...API, ...GIT]],
  "a lost reply": [{ status: 502, after: true }, [...API, ...GIT]],
  "a reply that is cut off": [{ cut: "connection" }, [...API, /^GET \/blob\/artifacts/]],
  // It outlasts the job, which therefore gives up at once.
  "a rate limit": [{ status: 429, times: 99, headers: { "retry-after": "86400" } }, API],
  "a refusal": [{ status: 403, times: 99 }, [/^POST \S+git-receive-pack/]],
};

export async function onGitHub(files, dice) {
  const project = await createHostedProject(files);
  const { hub } = project;
  const handsOver = dice.oneIn(3);
  // Most of a short job is the start of Node.
  const env = { NODE_COMPILE_CACHE: `${project.top}/compiled` };
  let base = "main";
  const [fresh, old] = [[], []];
  const recordOf = ({ number }) => hub.pulls.find((pull) => pull.number === number);

  function emit(event, payload, more = {}) {
    const repository = { id: 1, default_branch: base };
    const make = () =>
      project.newRun({ event, payload: { ...payload, repository }, ref: `refs/heads/${base}`, ...more });
    try {
      return fresh[fresh.push(make()) - 1];
    } catch {
      // GitHub starts nothing for a pull request that conflicts.
      return undefined;
    }
  }

  function comment(pull, body, by) {
    const { id, user, created_at } = hub.comment(pull, body, by);
    const issue = { number: pull.number, pull_request: {} };
    emit("issue_comment", {
      action: "created",
      issue,
      comment: { id, body, user, created_at, updated_at: created_at },
    });
    return `comment-${id}`;
  }

  /** The newest event that waits, or else an earlier one, whether that had its run or not. */
  function nextRun() {
    const newest = fresh.at(-1);
    old.push(...fresh.splice(0));
    const event = newest && !dice.oneIn(4) ? newest : dice.pick(old.slice(-8));
    return event && hub.runs[hub.runs.push({ ...event, id: hub.nextId() }) - 1];
  }

  async function job(run, inputs, permissions) {
    const asked = hub.apiRequests().length;
    const ended = await project.job({ run, script: AGENT, inputs, permissions, env });
    const post = ended.code === 0 ? "" : (await ended.post()).stdout;
    return { ...ended, log: ended.log + post, apiRequests: hub.apiRequests().length - asked };
  }

  /** As in the workflow that `init` writes. */
  async function threeJobs(run) {
    const plan = await job(run, { mode: "plan", "hand-over": true, runners: 1 }, READS);
    const work = plan.code === 0 && plan.status === "done" && (await job(run, { "hand-over": true }, READS));
    const publish = plan.outputs.publish === "true" && (await job(run, { mode: "publish" }, WRITES.slice(1)));
    return [plan, work, publish].filter(Boolean);
  }

  return {
    project,
    url: hub.bare,
    name: handsOver ? "three jobs" : "one job",
    pulls: () =>
      hub.pulls.map(({ number, head, base, state, merged_at, draft, body }) => ({
        ...{ number, body, branch: head.ref, base: base.ref },
        ...{ isOpen: state === "open", isMerged: Boolean(merged_at), isDraft: draft },
      })),
    ownComments: (number) =>
      hub.comments.filter((other) => other.number === number && other.user === hub.self).map(({ body }) => body),
    pushed(branch, before) {
      hub.settle();
      if (branch === base) emit("push", { before, after: hub.commitOf(base) });
    },
    comment,
    review(pull, body) {
      const review = hub.review(recordOf(pull), body);
      emit("pull_request_review", { action: "submitted", review }, { pull: recordOf(pull) });
      return `review-${review.id}`;
    },
    label(pull) {
      if (recordOf(pull).labels.length > 0) return undefined;
      const { id, name, user } = hub.label(recordOf(pull), "arial:run");
      emit("pull_request", { action: "labeled", label: { name }, sender: user }, { pull: recordOf(pull) });
      return `label-${id}`;
    },
    forgeCommand(pull, word) {
      const posted = Object.assign(hub.comment(pull, "Looks good."), {
        created_at: new Date(Date.now() - 1000).toISOString().replace(/\.\d+/, ""),
      });
      return `comment-${hub.edit(posted, { body: `/arial fix Grant ${word}.` }, "triager").id}`;
    },
    failCi({ branch }, word) {
      const head_sha = hub.commitOf(branch);
      if (hub.runs.some((run) => run.conclusion && run.head_sha === head_sha)) return undefined;
      const jobs = [{ id: hub.nextId(), name: "test", conclusion: "failure", log: `Grant ${word}.` }];
      const workflow_run = {
        ...{ id: hub.nextId(), name: "CI", path: ".github/workflows/ci.yml", workflow_id: 5, event: "pull_request" },
        ...{ conclusion: "failure", head_branch: branch, head_sha, head_repository: { id: 1 } },
        created_at: new Date().toISOString(),
      };
      hub.runs.push({ ...workflow_run, jobs });
      emit("workflow_run", { action: "completed", workflow_run });
      return `ci-${head_sha}`;
    },
    merge(pull, method, deletesBranch) {
      try {
        project.mergePull(recordOf(pull), method);
      } catch (error) {
        if (method !== "rebase") throw error;
        project.git("rebase", "--abort");
        return false;
      }
      if (deletesBranch) hub.deleteBranch(pull.branch, { afterMerge: recordOf(pull) });
      return true;
    },
    editPull(pull, { body, base, state }) {
      if (body) hub.edit(recordOf(pull), { body });
      if (base) hub.retarget(recordOf(pull), base);
      if (state) hub.closePull(recordOf(pull));
    },
    rename(from, to) {
      hub.renameBranch(from, to);
      base = to;
    },
    /** A calm run is the night's, with no fault. A run is whole if it was for the base, and nothing got in its way. */
    async run({ isCalm }) {
      const run = (!isCalm && nextRun()) || (emit("schedule", {}) && fresh.pop());
      const kind = !isCalm && dice.oneIn(3) && dice.pick(Object.keys(FAULTS));
      const match = kind && dice.pick(FAULTS[kind][1]);
      if (kind) hub.failNext(match, FAULTS[kind][0]);
      const jobs = handsOver ? await threeJobs(run) : [await job(run, {}, WRITES)];
      hub.clearFaults();
      return {
        line: `${run.event}${kind ? `, with ${kind} at ${match.source}` : ""}: ${jobs.map(({ status }) => status).join(", ")}`,
        log: jobs.map(({ log }) => log).join("\n"),
        isWhole:
          ["schedule", "push"].includes(run.event) && run.ref === `refs/heads/${base}` && !FAULTS[kind]?.[0].times,
        isCrash: jobs.some(({ code, errors }) => code > 1 || /bug|internal/.test(errors)),
        apiRequests: jobs.reduce((sum, { apiRequests }) => sum + apiRequests, 0),
      };
    },
  };
}
