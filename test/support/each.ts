import { ALL } from "./github.js";
import { BRANCH, createHostedProject } from "./workflow.js";

export const laneOf = (name) => `${BRANCH}--${name}`;

/** A hosted project with a pull request for each spec. `config` is more of its config file. */
export async function createTeamProject(files, config = "") {
  const project = await createHostedProject({ ...files, ".arial/config.yml": `pull-requests: each\n${config}` });
  const { hub } = project;
  const short = (branch) => branch.replace(laneOf(""), "");
  return {
    ...project,
    job: (options) => project.job({ permissions: [...ALL, "issues: write"], ...options }),
    pullOf: (name) => hub.pulls.findLast(({ head }) => head.ref === laneOf(name)),
    /** Each open pull request, as `b on a: <the subjects of its commits>`, with `(draft)` if it is one. */
    open: () =>
      hub.pulls
        .filter(({ state }) => state === "open")
        .map(({ head, base, draft }) => {
          const subjects = hub.git("log", "--reverse", "--no-merges", "--format=%s", `${base.ref}..${head.ref}`);
          const own = subjects.replaceAll("feat: Do ", "").replaceAll("\n", ", ");
          return `${short(head.ref)} on ${short(base.ref)}: ${own}${draft ? " (draft)" : ""}`;
        })
        .sort(),
  };
}
