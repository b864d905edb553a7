import type { TestStatus } from "../../checks/drift/spec-status.js";
import { testMatcher } from "../../checks/guard/test-files.js";
import { sourceNameOf } from "../../checks/reports/test-results.js";
import type { ProvenTest } from "../../common/evidence.js";
import { findId } from "../../git/content/objects.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
import { type Git, splitNul } from "../../git/git.js";
import { RECEIPTS_FOLDER, type Receipt } from "../../specs/receipts.js";
import { ARIAL_FOLDER, type Project } from "../project.js";

// What git knows of a merged spec, and of what happened to it afterwards.

export interface SpecHistory {
  /** The last commit that wrote its receipt. */
  readonly since: string;
  /** What the commits that wrote it have changed besides, oldest first. */
  readonly changes: readonly Change[];
}

export interface Suspect {
  readonly commit: string;
  readonly subject: string;
}

/** A shallow clone's first commit seems to have written every receipt, and so tells nothing. */
export async function readHistories(
  git: Git,
  tip: string,
): Promise<(receipt: Receipt) => Promise<SpecHistory | undefined>> {
  const log = await git(["log", "--format=%x01%H %P", "--name-only", "--no-renames", tip, "--", RECEIPTS_FOLDER]);
  const commitsOf = new Map<string, string[]>();
  for (const [ids = "", ...files] of log.split("\x01").map((entry) => entry.split("\n"))) {
    const [id, parent] = ids.split(" ");
    for (const file of id && parent ? files : []) if (id) commitsOf.set(file, [id, ...(commitsOf.get(file) ?? [])]);
  }
  return async ({ file }) => {
    const commits = commitsOf.get(file) ?? [];
    const since = commits.at(-1);
    const changes = (await Promise.all(commits.map((id) => diffTrees(git, `${id}^`, id)))).flat();
    return since ? { since, changes: changes.filter(({ path }) => !path.startsWith(`${ARIAL_FOLDER}/`)) } : undefined;
  };
}

const MOST_PATHS = 200;
const SKIPS = /^\+.*(?:skip|ignore|disable|todo|xfail|xit\b)/im;

/** The commit that has broken a `test`, if one stands out: it changed that test, or nothing else can have. */
export async function findSuspect(
  { repo: { git }, settings }: Project,
  tip: string,
  { since, changes }: SpecHistory,
  test: ProvenTest,
  status: TestStatus,
): Promise<Suspect | undefined> {
  async function log(paths: readonly string[], ...options: string[]) {
    const format = ["log", "--no-merges", "--no-color", "--no-ext-diff", "--no-textconv", "--format=%x01%H %s"];
    const text = await git([...format, ...options, `${since}..${tip}`, "--", ...paths.slice(0, MOST_PATHS)]);
    return text.split("\x01").flatMap((entry) => {
      const [, commit, subject = "", patch = ""] = /^(\w+) ([^\n]*)(.*)/s.exec(entry) ?? [];
      return commit ? { commit, subject, hunks: patch.split(/^@@/m).slice(1) } : [];
    });
  }
  const name = sourceNameOf(test);
  const hasStayed = test.file && (await findId(git, `${tip}:${test.file}`));
  const moved = hasStayed
    ? ""
    : await git(["log", "-z", "--format=", "--name-only", "--no-renames", `-S${name}`, `${since}..${tip}`, "--"]);
  const homes = [...(test.file ? [test.file] : []), ...splitNul(moved).filter(testMatcher(settings.tests))];
  const linesWith = (sign: string, hunks: readonly string[]): number =>
    hunks.flatMap((hunk) => hunk.split("\n")).filter((line) => line.startsWith(sign) && line.includes(name)).length;
  const hasStoppedIt = ({ hunks }: { hunks: readonly string[] }): boolean =>
    status === "missing"
      ? linesWith("-", hunks) > linesWith("+", hunks)
      : hunks.some((hunk) => hunk.includes(name) && SKIPS.test(hunk));

  const ofHomes = status !== "failed" && homes.length > 0 ? await log(homes, "-p", "-M") : [];
  const ofSpec = async () =>
    changes.length > 0
      ? await log(
          changes.map(({ path }) => path),
          "-2",
        )
      : [];
  const sole = <T>(items: readonly T[]): T | undefined => (items.length === 1 ? items[0] : undefined);
  const found =
    ofHomes.find(hasStoppedIt) ??
    sole(ofHomes) ??
    sole(await ofSpec()) ??
    sole(await log([`:!${RECEIPTS_FOLDER}`], "-2"));
  return found && { commit: found.commit, subject: found.subject };
}
