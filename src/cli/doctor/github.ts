import type { Probe } from "../../engine/agent-calls/probe-agent.js";
import type { Project } from "../../engine/project.js";
import type { Io } from "../io.js";
import { combined, failed, passed, warned } from "./check.js";

const tokenOf = ({ env }: Io): string => env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim() || "";
export const hasToken = (io: Io): boolean => tokenOf(io) !== "";

export const NO_TOKEN = passed(
  'Not tried. For permissions and branch rules, put a token in GH_TOKEN. For GitHub, "gh auth token" prints one.',
);

/** Goes the way of `run --pr` up to where the first agent would start. */
export async function checkGitHub(io: Io, local: Project, signal: AbortSignal): Promise<Probe> {
  const { repositoryAddress: addressOf, toPullRequest } = await import("../pull-request.js");
  // A run in the terminal needs no GitHub, so a token that happens to be set fails nothing.
  const origin = (await local.repo.git.attempt(["remote", "get-url", "origin"])).stdout.toString().trim();
  if (!origin) return warned('Not tried, since there is no origin. Add it with "git remote add origin <url>".');
  const address = addressOf(origin.replace(/^(https?:\/\/)[^/]*@/, "$1"), io.env);
  if (!address.ok) return warned(`Not tried: ${address.error}`);
  const warnings: Probe[] = [];
  const course = await toPullRequest(io, local, signal, (text) => void warnings.push(warned(text)));
  if (!course.ok) return combined([failed(course.error), ...warnings]);
  const { project, destination } = course.value;
  const plan = await destination?.planFor(project, { catchesUp: true });
  const checked = plan?.ok ? await destination?.check(plan.value) : plan;
  if (checked?.ok === false) return combined([failed(checked.error), ...warnings]);
  const { connect } = await import("../../forge/connect.js");
  const { targetBranch } = project;
  const { unread } = await connect({ ...address.value, token: tokenOf(io), say: () => {} }).readRules(targetBranch);
  const outcome = unread
    ? warned(`The token lets Arial push to ${targetBranch}. That branch's rules could not be read: ${unread}.`)
    : passed(`The token and the branch rules let Arial push to ${targetBranch}.`);
  return combined([outcome, ...warnings]);
}
