import * as z from "zod";
import { type Client, noneOn } from "../client.js";
import { timeSchema } from "../replies.js";

const READ = "actions: read";

export const workflowRunSchema = z.object({
  id: z.number(),
  name: z.string().nullish(),
  path: z.string().default(""),
  workflow_id: z.number().optional(),
  event: z.string().default(""),
  status: z.string().nullish(),
  conclusion: z.string().nullish(),
  updated_at: timeSchema,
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

const artifactSchema = z
  .object({
    id: z.number(),
    name: z.string(),
    digest: z.string().nullish(),
    size_in_bytes: z.number().optional(),
    expired: z.boolean(),
    created_at: z.string().nullable(),
    workflow_run: z.object({ id: z.number(), repository_id: z.number(), head_repository_id: z.number() }),
  })
  .transform(({ size_in_bytes, ...artifact }) => ({ ...artifact, size: size_in_bytes }));
export type Artifact = Readonly<z.infer<typeof artifactSchema>>;

/** Anyone can fill a repository with artifacts of any name, from a fork. */
const MOST_ARTIFACTS = 1000;

/** The list under `key` of a reply, without the items that lack what `schema` needs. */
const listUnder = <T>(key: string, schema: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .object({ [key]: z.array(z.unknown()) })
    .transform((reply) => reply[key]?.flatMap((item) => schema.safeParse(item).data ?? []) ?? []);
const runsSchema = listUnder("workflow_runs", workflowRunSchema);
const artifactsSchema = listUnder("artifacts", artifactSchema);

export type Workflows = ReturnType<typeof workflowsOn>;

/** GitHub Actions: runs, with their jobs, logs and artifacts. */
export const workflowsOn = ({ api, anonymous, at, ask, list }: Client) => ({
  /** Nothing if it was deleted. */
  getRun: (run_id: number) =>
    ask(`read workflow run ${run_id}`, READ, async () => {
      const answer = await api.actions.getWorkflowRun({ ...at, run_id }).catch(noneOn(404));
      return answer && workflowRunSchema.parse(answer.data);
    }),

  /** The finished runs on a commit, newest first. */
  listRunsAt: (head_sha: string) =>
    ask(`read the workflow runs on ${head_sha.slice(0, 7)}`, READ, async () => {
      const query = { ...at, head_sha, status: "completed", per_page: 100 } as const;
      const runs = runsSchema.parse((await api.actions.listWorkflowRunsForRepo(query)).data);
      return runs.filter((run) => run.head_sha === head_sha).sort((a, b) => b.id - a.id);
    }),

  /** The latest finished runs of the same workflow on `branch`, newest first. A fork's branch may have that name too. */
  listRunsOn: (like: WorkflowRun, branch: string) =>
    ask(`read the workflow runs on ${branch}`, READ, async () => {
      const query = { ...at, branch, status: "completed", per_page: 100 } as const;
      const { workflow_id } = like;
      const own = workflow_id && (await api.actions.listWorkflowRuns({ ...query, workflow_id }).catch(noneOn(404)));
      // The runs of a workflow that is not found by its id are still among those of the repository.
      const runs = runsSchema.parse((own || (await api.actions.listWorkflowRunsForRepo(query))).data);
      return runs.filter(({ path }) => path.split("@")[0] === like.path.split("@")[0]).sort((a, b) => b.id - a.id);
    }),

  listFailedJobs: (run: WorkflowRun) =>
    ask(`read the jobs of workflow run ${run.id}`, READ, async (): Promise<FailedJob[]> => {
      const query = { ...at, run_id: run.id, filter: "latest" } as const;
      const jobs = await list(listUnder("jobs", jobSchema), (page) =>
        api.actions.listJobsForWorkflowRun({ ...query, ...page }),
      );
      return jobs.filter(hasFailed).map(({ id, name, steps }) => ({ id, name, steps: steps.filter(hasFailed) }));
    }),

  /** Nothing if it has expired, or was deleted. */
  readJobLog(job: FailedJob) {
    async function read(): Promise<string> {
      const request = { redirect: "manual" } as const;
      const answer = await api.actions.downloadJobLogsForWorkflowRun({ ...at, job_id: job.id, request });
      // The log is on another host, which must not get the token.
      const { location } = answer.headers;
      const { data } = location ? await anonymous.request("GET {+location}", { location, baseUrl: "" }) : answer;
      return data instanceof ArrayBuffer ? Buffer.from(data).toString() : String(data);
    }
    return ask(`read the log of the job ${job.name}`, READ, () => read().catch(noneOn(404, 410)));
  },

  /** Those with a name, from all runs. */
  listArtifacts: (name: string) =>
    ask("look for saved state", READ, async () => {
      const read = (page: object) => api.actions.listArtifactsForRepo({ ...at, name, ...page });
      return (await list(artifactsSchema, read, MOST_ARTIFACTS)).filter((artifact) => artifact.name === name);
    }),

  /** The newest of any name. It takes one request. */
  listLatestArtifacts: () =>
    ask("look for saved state", READ, async () =>
      artifactsSchema.parse((await api.actions.listArtifactsForRepo({ ...at, per_page: 100 })).data),
    ),

  listArtifactsOf: (run_id: number) =>
    ask(`list the artifacts of workflow run ${run_id}`, READ, () =>
      list(artifactsSchema, (page) => api.actions.listWorkflowRunArtifacts({ ...at, run_id, ...page })),
    ),
});
