import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fail, ok } from "../../common/result.js";
import { didYouMean, listOf } from "../../common/text.js";
import { readCurrentRun } from "../../engine/state/current-run.js";
import { createLogReader, followLog } from "../../engine/state/log-reader.js";
import { logFileOf, promptsOf } from "../../engine/state/logs.js";
import type { RunState } from "../../engine/state/state.js";
import type { Repository } from "../../git/repository.js";
import { type CliCommand, EXIT, type Io, print } from "../io.js";
import { inRepository } from "../open-project.js";

const POLL_MS = 200;

export const logs: CliCommand = {
  define: (program) =>
    program
      .command("logs")
      .description("show one workstream's output")
      .argument("<id>", "the spec's file name, without the extension")
      .option("--prompts", "show what each agent was told, in place of the output")
      .option("-f, --follow", "keep showing it until the workstream ends"),

  run: (io, flags, [given = ""]) =>
    inRepository(io, async (repo) => {
      const id = given.normalize();
      const ids = (await stateOf(repo))?.workstreams.map((workstream) => workstream.id) ?? [];
      if (!ids.includes(id) && !existsSync(logFileOf(repo.root, id))) {
        const advice = ids.length > 0 ? ` The last run had ${listOf(ids)}.` : ' Start a run with "arial run".';
        return fail(`There is no log for "${id}".${didYouMean(id, ids) || advice}`);
      }
      const log = flags.prompts ? promptsOf(id) : id;
      if (flags.follow) await follow(io, repo, id, log);
      else show(io, createLogReader(repo.root, log)());
      if (!existsSync(logFileOf(repo.root, log)))
        print(io.stderr, flags.prompts ? `No prompt of ${id} is on record here.` : `${id} has not started yet.`);
      return ok(EXIT.done);
    }),
};

function show(io: Io, lines: string): void {
  if (lines) print(io.stdout, lines.slice(0, -1));
}

async function follow(io: Io, repo: Repository, id: string, log: string): Promise<void> {
  const follower = followLog(repo.root, log);
  try {
    for (;;) {
      // Asked before reading, so that the last lines are not missed.
      const goesOn = isUnderWay(await stateOf(repo), id);
      for (const lines of follower.read()) show(io, lines);
      if (!goesOn || !io.stdout.writable) return;
      await sleep(POLL_MS);
    }
  } finally {
    follower.close();
  }
}

async function stateOf(repo: Repository): Promise<RunState | undefined> {
  const observed = await readCurrentRun(repo);
  return observed.ok && typeof observed.value === "object" ? observed.value : undefined;
}

const isUnderWay = (state: RunState | undefined, id: string): boolean =>
  state?.status === "running" &&
  state.workstreams.some((workstream) => workstream.id === id && !workstream.error && workstream.status !== "done");
