import * as z from "zod";
import type { Result } from "../common/result.js";
import { ask, type GitHub, statusOf } from "./client.js";

const READ = "actions: read";

export const workflowRunSchema = z.object({
  id: z.number(),
  name: z.string().nullish(),
  path: z.string().default(""),
  workflow_id: z.number().optional(),
  event: z.string().default(""),
  conclusion: z.string().nullish(),
  head_branch: z.string().nullish(),
  head_sha: z.string(),
  head_repository: z.object({ id: z.number().optional(), full_name: z.string().optional() }).nullish(),
});
export type WorkflowRun = Readonly<z.infer<typeof workflowRunSchema>>;

const stepSchema = z.object({
  name: z.string(),
  conclusion: z.string().nullish(),
  started_at: z.string().nullish(),
  completed_at: z.string().nullish(),
});
export type WorkflowStep = Readonly<z.infer<typeof stepSchema>>;

const jobSchema = z.object({
  id: z.number(),
  name: z.string(),
  conclusion: z.string().nullish(),
  steps: z.array(stepSchema).default([]),
});

export interface FailedJob {
  readonly id: number;
  readonly name: string;
  /** Only those that failed. */
  readonly steps: readonly WorkflowStep[];
}

export const hasFailed = ({ conclusion }: { readonly conclusion?: string | null }): boolean => conclusion === "failure";

export function listFailedJobs({ api, at }: GitHub, run: WorkflowRun): Promise<Result<FailedJob[]>> {
  return ask(`read the jobs of workflow run ${run.id}`, READ, async () => {
    const query = { ...at, run_id: run.id, filter: "latest", per_page: 100 } as const;
    const jobs = z.array(jobSchema).parse(await api.paginate(api.actions.listJobsForWorkflowRun, query));
    return jobs.filter(hasFailed).map(({ id, name, steps }) => ({ id, name, steps: steps.filter(hasFailed) }));
  });
}

/** The latest finished runs of the same workflow on `branch`, newest first. A fork's branch may have that name too. */
export function listRunsOn({ api, at }: GitHub, like: WorkflowRun, branch: string): Promise<Result<WorkflowRun[]>> {
  return ask(`read the workflow runs on ${branch}`, READ, async () => {
    const query = { ...at, branch, status: "completed", per_page: 100 } as const;
    const ofAll = () => api.actions.listWorkflowRunsForRepo(query);
    // The runs of a workflow that is not found by its id are still among those of the repository.
    const { data } = await (like.workflow_id
      ? api.actions
          .listWorkflowRuns({ ...query, workflow_id: like.workflow_id })
          .catch((error: unknown) => (statusOf(error) === 404 ? ofAll() : Promise.reject(error)))
      : ofAll());
    const runs = data.workflow_runs.flatMap((run) => workflowRunSchema.safeParse(run).data ?? []);
    return runs.filter(({ path }) => path.split("@")[0] === like.path.split("@")[0]).sort((a, b) => b.id - a.id);
  });
}

/** Nothing if it has expired, or was deleted. */
export function readJobLog({ api, anonymous, at }: GitHub, job: FailedJob): Promise<Result<string | undefined>> {
  return ask(`read the log of the job ${job.name}`, READ, async () => {
    try {
      const request = { redirect: "manual" } as const;
      const answer = await api.actions.downloadJobLogsForWorkflowRun({ ...at, job_id: job.id, request });
      // The log is on another host, which must not get the token.
      const { location } = answer.headers;
      const { data } = location ? await anonymous.request("GET {+location}", { location, baseUrl: "" }) : answer;
      return data instanceof ArrayBuffer ? Buffer.from(data).toString() : String(data);
    } catch (error) {
      if ([404, 410].includes(statusOf(error) ?? 0)) return undefined;
      throw error;
    }
  });
}
