import { existsSync, lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { Option } from "commander";
import { pathWithin } from "../../common/files.js";
import { fail, ok } from "../../common/result.js";
import { listOf, plural } from "../../common/text.js";
import { createArialFolder } from "../../engine/project.js";
import { resolveCommit } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { CONFIG_FILE, loadSettings } from "../../settings/load.js";
import { loadSpecs } from "../../specs/load.js";
import { matchReceipts, readReceipts } from "../../specs/receipts.js";
import { runnersSchema, WORKFLOW_FILE, workflowFor } from "../init/workflow.js";
import { type CliCommand, EXIT, print } from "../io.js";
import { inRepository } from "../open-project.js";

const CONFIG = `# Arial's settings. A flag or an Action input beats this file. "arial run --help" lists them all.

specs: specs

# Readies each worktree, and must pass before anything is merged. Set these first.
# setup: npm ci
# verify: npm test

# agent: claude
# parallel: 8
# budget-usd: 20
`;

const EXAMPLE = `---
# All of this is optional.
# needs: [another-spec]
# type: fix
---

# Add a health check

A file whose name starts with \`_\` is not run. Copy this one to \`health-check.md\`, and describe one unit of work:
what a colleague would need, who cannot ask you anything.

Add \`GET /health\`, which answers 200 with \`{"status":"ok"}\` and needs no sign-in.

## Done when

- A test covers the route.
- The README lists it.
`;

export const init: CliCommand = {
  define: (program) =>
    program
      .command("init")
      .description("write a config file and a sample spec; never overwrites")
      .option("--workflow", `also write ${WORKFLOW_FILE}, for pushes, the label, reviews and manual runs`)
      .addOption(
        new Option("--runners <n>", "spread the workflow over up to this many runners").implies({ workflow: true }),
      ),

  run: (io, flags) =>
    inRepository(io, async (repo) => {
      const runners = runnersSchema.optional().safeParse(flags.runners);
      if (!runners.success)
        return fail(`--runners is "${flags.runners}". It must be ${runners.error.issues[0]?.message}.`);
      const settings = loadSettings(repo.root, { given: {}, nameOf: String });
      if (!settings.ok) return settings;
      const { specs } = settings.value;
      const isFolder =
        !/[*?[{]|\.(md|markdown)$/i.test(specs) && pathWithin(repo.root, join(repo.root, specs)) !== undefined;
      const files: [string, string][] = [[CONFIG_FILE, CONFIG]];
      if (isFolder) files.push([posix.join(specs, "_example.md"), EXAMPLE]);
      const workflow = flags.workflow
        ? workflowFor(settings.value, await defaultBranch(repo), runners.data)
        : undefined;
      if (workflow) files.push([WORKFLOW_FILE, workflow.text]);

      createArialFolder(repo.root);
      for (const [path, content] of files) print(io.stdout, create(repo.root, path, content));
      print(io.stdout, `\n${await nextStep(repo, specs)}`);
      if (workflow) print(io.stdout, `\n${workflow.advice}`);
      return ok(EXIT.done);
    }),
};

function create(root: string, path: string, content: string): string {
  if (lstatSync(join(root, path), { throwIfNoEntry: false })) return `Kept ${path}, which is already there.`;
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), content);
  return `Wrote ${path}.`;
}

async function defaultBranch({ git }: Repository): Promise<string> {
  const read = async (ref: string): Promise<string> =>
    (await git.attempt(["symbolic-ref", "--quiet", ref])).stdout.toString().trim();
  const ref = (await read("refs/remotes/origin/HEAD")) || (await read("HEAD"));
  return ref.replace(/^refs\/(heads|remotes\/origin)\//, "") || "main";
}

/** Specs that were there before Arial may be implemented already, and nobody should pay for that twice. */
async function nextStep({ root, git }: Repository, source: string): Promise<string> {
  const specs = loadSpecs(root, source);
  if (!specs.ok) return specs.error;
  const head = await resolveCommit(git, "HEAD");
  const receipts = head ? await readReceipts(git, head) : ok([]);
  if (!receipts.ok) return receipts.error;
  const matched = matchReceipts(specs.value, receipts.value);
  const waiting = specs.value.specs
    .filter((spec) => !spec.skip && matched.get(spec)?.hash !== spec.hash)
    .map(({ id }) => id);
  if (waiting.length > 0) {
    return (
      `${source} holds ${plural(waiting.length, "spec")} that "arial run" would implement: ${listOf(waiting)}.\n` +
      'Adopt those that are implemented already with "arial plan --mark-done" (all) or "--mark-done --only <id>".'
    );
  }
  const elsewhere = ["openspec/changes", ".kiro/specs"].find(
    (folder) => folder !== source && existsSync(join(root, folder)),
  );
  const hint = elsewhere
    ? `\nTo use the specs in ${elsewhere}, set "specs" to that, and adopt finished ones with "arial plan --mark-done".`
    : "";
  return `Next: set "verify" in ${CONFIG_FILE}, write a spec in ${source}, and try "arial plan".${hint}`;
}
