import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fail, ok, type Result } from "../common/result.js";
import { type Content, readContent } from "./content.js";
import { discoverSpecs, refuseLink, type SpecLocation } from "./discover.js";
import { parseFrontMatter } from "./front-matter.js";
import { orderSpecs } from "./graph.js";
import type { Spec, SpecSet } from "./spec.js";

const MAX_SPEC_BYTES = 1024 * 1024;

/** Reads and checks the specs that `source` names in the files under `root`. */
export function loadSpecs(root: string, source: string): Result<SpecSet> {
  const found = discoverSpecs(root, source);
  if (!found.ok) return found;
  const { locations, contextFiles, covers } = found.value;

  const specs: Spec[] = [];
  const warnings: string[] = [];
  for (const location of locations) {
    const spec = loadSpec(root, location, warnings);
    if (!spec.ok) return spec;
    specs.push(spec.value);
  }
  const ordered = orderSpecs(specs);
  if (!ordered.ok) return ordered;

  const contexts: string[] = [];
  for (const path of contextFiles) {
    const refusal = refuseLink(root, path);
    const content = refusal ? fail(refusal) : readFiles(root, path, [path]);
    if (!content.ok) return content;
    contexts.push(content.value.text);
  }
  const exists = (path: string): boolean => existsSync(join(root, path));
  return ok({ source, specs: ordered.value, context: contexts.join("\n\n"), warnings, covers, exists });
}

function loadSpec(root: string, { id, path, files }: SpecLocation, warnings: string[]): Result<Spec> {
  if (/\p{Cc}/u.test(path)) return fail(`${JSON.stringify(path)} has a control character in its name. Rename it.`);
  const content = readFiles(root, path, files);
  if (!content.ok) return content;
  const { yaml, text, hash } = content.value;
  const front = parseFrontMatter(yaml);
  if (!front.ok) return fail(`The front matter of ${files[0]} ${front.error}.`);
  if (text === "" && !front.value.values.skip) return fail(`${path} is empty. Describe the work in it, or delete it.`);
  warnings.push(...front.value.warnings.map((warning) => `${files[0]}: ${warning}`));

  return ok({ ...front.value.values, id, path: path.normalize(), text, hash });
}

function readFiles(root: string, path: string, files: readonly string[]): Result<Content> {
  const stats = files.map((file) => statSync(join(root, file)));
  if (!stats.every((file) => file.isFile())) return fail(`${path} is not a regular file. Remove it.`);
  if (stats.reduce((sum, file) => sum + file.size, 0) > MAX_SPEC_BYTES) {
    return fail(`${path} is larger than 1 MiB. Split it into smaller specs.`);
  }
  return readContent(
    path,
    files.map((file) => ({ path: file, bytes: readFileSync(join(root, file)) })),
  );
}
