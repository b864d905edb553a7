import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod";
import { parseJson, readIfThere, writeAtomically } from "../common/files.js";
import { safeName } from "../common/text.js";
import type { Repository } from "../git/repository.js";
import type { Flags } from "./io.js";

// `accept` must merge through the `verify` that the work was held with, also where that was only a flag.

const fileOf = ({ commonDir }: Repository, id: string): string =>
  join(commonDir, "arial-held", `${safeName(id, id)}.json`);

/** These say which run it was, and not how its work is checked or mended. */
const OF_ONE_RUN = ["only", "force", "specs", "branch", "deadline", "json", "summary", "verbose", "tui"];

export function saveHeldFlags(repo: Repository, id: string, flags: Flags): void {
  const kept = Object.entries(flags).filter(([name]) => !OF_ONE_RUN.includes(name));
  try {
    mkdirSync(dirname(fileOf(repo, id)), { recursive: true });
    writeAtomically(fileOf(repo, id), JSON.stringify(Object.fromEntries(kept)));
  } catch {
    // The disk is full, which saving the work reports.
  }
}

const flagsSchema = z.record(z.string(), z.union([z.string(), z.boolean()]));

export const readHeldFlags = (repo: Repository, id: string): Flags =>
  parseJson(readIfThere(fileOf(repo, id)), flagsSchema) ?? {};
