import { fail, ok, type Result } from "../../common/result.js";
import { listOf, nearest } from "../../common/text.js";
import { createLookup } from "../../specs/names.js";
import { matchReceipts, type Receipt, readReceipts } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import { createWorkFinder, type FoundWork } from "../plan/kept-work.js";
import type { Project } from "../project.js";
import type { MergedStory } from "./merged-story.js";
import { readPast } from "./read-story.js";

/** How one spec stands, by git alone. */
export interface Standing extends FoundWork {
  readonly spec: Spec;
  readonly receipt?: Receipt;
  readonly past: MergedStory;
}

/** The spec that a person means by `name`. */
export function findSpec(specs: readonly Spec[], name: string): Result<Spec> {
  const [spec, ...rivals] = createLookup(specs)(name);
  if (spec && rivals.length === 0) return ok(spec);
  if (spec) return fail(`"${name}" could be ${listOf([spec, ...rivals].map(({ id }) => id))}. Name one of them.`);
  const near = nearest(
    name,
    specs.map(({ id }) => id),
  );
  return fail(`No spec has the id "${name}".${near ? ` Did you mean "${near}"?` : ""}`);
}

export async function readStanding(project: Project, tip: string, name: string): Promise<Result<Standing>> {
  const { repo, specs } = project;
  const spec = findSpec(specs.specs, name);
  if (!spec.ok) return spec;
  const receipts = await readReceipts(repo.git, tip, specs.specs);
  if (!receipts.ok) return receipts;
  const receipt = matchReceipts(specs, receipts.value).get(spec.value);
  const found = await (await createWorkFinder(project, tip))(spec.value, receipt);
  return ok({ ...found, spec: spec.value, receipt, past: await readPast(repo.git, tip, spec.value, receipt) });
}
