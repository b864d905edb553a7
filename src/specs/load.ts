import { fail, ok, type Result } from "../common/result.js";
import { runAtMost } from "../common/time-limit.js";
import { readContext } from "./context.js";
import { type Discovery, discoverSpecs } from "./discover.js";
import { type Files, isWithin, openFiles } from "./files.js";
import { stemOf } from "./formats/folders.js";
import type { Home, Unit } from "./formats/format.js";
import { orderSpecs } from "./graph.js";
import { linkNeeds, type Unlinked } from "./needs.js";
import { placeOf, type SpecSet } from "./spec.js";
import { findHomes, sourcesOf, USUAL_FOLDER } from "./tools.js";

const MAX_SPECS = 5000;
const MOST_SECONDS = 20;

const distinct = <T>(items: readonly T[], keyOf: (item: T) => string): T[] => [
  ...new Map(items.map((item) => [keyOf(item), item])).values(),
];

/**
 * Reads and checks the specs that `setting` names in the files under `root`. With `mayFind`, the user has not set
 * it, and a tool's folder does as well. With `isolates`, a slip in one spec stops only that, and not all.
 */
export function loadSpecs(
  root: string,
  setting: string,
  mayFind = setting === USUAL_FOLDER,
  isolates = false,
): Result<SpecSet> {
  let last = setting;
  const onUnit = ({ path }: Unit): void => {
    last = path;
  };
  const read = runAtMost(MOST_SECONDS * 1000, () => readSpecs(root, setting, mayFind, isolates, onUnit));
  if (read.ok) return read.value;
  return fail(
    `The specs could not be read in ${MOST_SECONDS} seconds. Reading stopped at ${last}. Make that smaller or simpler, or move finished specs to a folder named archive.`,
  );
}

function readSpecs(
  root: string,
  setting: string,
  mayFind: boolean,
  isolates: boolean,
  onUnit: (unit: Unit) => void,
): Result<SpecSet> {
  const files = openFiles(root);
  const sources = sourcesOf(files, setting, mayFind);
  const source = sources.join(", ");
  const found: Discovery[] = [];
  for (const pattern of sources) {
    const discovery = discoverSpecs(root, files, pattern);
    if (!discovery.ok) return discovery;
    found.push(discovery.value);
  }
  const units = distinct(
    found.flatMap((each) => each.units),
    ({ path }) => path,
  );
  const homes = distinct(
    found.flatMap((each) => each.homes),
    ({ folder }) => folder,
  );
  if (units.length > MAX_SPECS)
    return fail(`${source} holds more than ${MAX_SPECS} specs. Move finished ones to a folder named archive.`);

  const warnings = homes.flatMap((home) => home.warnings?.() ?? []);
  const read = withDistinctIds(
    units.map((unit) => {
      onUnit(unit);
      return readUnit(unit, warnings);
    }),
    homes,
    isolates,
  );
  if (!read.ok) return read;
  if (mayFind && read.value.every(({ state }) => state)) warnings.push(...pointElsewhere(files, sources));
  const linked = linkNeeds(
    read.value,
    {
      neighbours: () => found.flatMap((each) => each.neighbours).map((unit) => readUnit(unit, [])),
      retired: () => found.flatMap((each) => each.retired()),
    },
    isolates,
  );
  if (!linked.ok) return linked;
  const handWritten = new Set(read.value.filter((spec) => !spec.dependencies).map(({ id }) => id));
  const ordered = orderSpecs(linked.value, ({ id, state }) => !isolates && handWritten.has(id) && state !== "finished");
  if (!ordered.ok) return ordered;

  const own = [...new Set(found.flatMap((each) => each.contextFiles))];
  const shared = readContext(
    files,
    own,
    homes.flatMap((home) => home.context()),
  );
  if (!shared.ok) return shared;
  const recording = new Set(ordered.value.flatMap(({ progress }) => progress?.files ?? []));
  return ok({
    source,
    tools: [...new Set(homes.map(({ tool }) => tool))],
    specs: ordered.value,
    context: shared.value.context,
    warnings: [...warnings, ...shared.value.warnings],
    covers: (path) => recording.has(path) || found.some((each) => each.covers(path)),
    exists: (path) => files.exists(placeOf(path)),
  });
}

const pointElsewhere = (files: Files, sources: readonly string[]): string[] =>
  findHomes(files)
    .filter(({ folder }) => !sources.includes(folder))
    .map(
      ({ tool, folder }) => `${sources.join(", ")} holds no open spec. For those of ${tool}, set "specs" to ${folder}.`,
    );

/** A file that cannot be read is still a spec, so that it is named, and so that what needs it waits. */
function readUnit(unit: Unit, warnings: string[]): Unlinked {
  const blank = {
    id: unit.id,
    path: unit.path.normalize(),
    write: () => "",
    digest: () => "",
    needs: [],
    type: "feat",
    skip: false,
  };
  const reading = /\p{Cc}/u.test(unit.path)
    ? fail(`${JSON.stringify(unit.path)} has a control character in its name. Rename it.`)
    : unit.read();
  if (!reading.ok) return { ...blank, flaw: reading.error, state: unit.isFinished?.() ? "finished" : undefined };
  const { warnings: own = [], ...spec } = { ...blank, ...reading.value };
  if (spec.state !== "finished") warnings.push(...own);
  if (!reading.value.isEmpty || spec.skip) return spec;
  return { ...spec, flaw: `${unit.path} is empty. Describe the work in it, or delete it.` };
}

/** A tool lets two specs have one id, and they are told apart here. Among plain specs that is the user's slip. */
function withDistinctIds(specs: readonly Unlinked[], homes: readonly Home[], isolates: boolean): Result<Unlinked[]> {
  const flaws = new Map<Unlinked, string>();
  const byId = new Map<string, Unlinked[]>();
  for (const spec of specs) byId.set(spec.id.toLowerCase(), [...(byId.get(spec.id.toLowerCase()) ?? []), spec]);
  const isTools = ({ path, state }: Unlinked): boolean =>
    state === "finished" || homes.some(({ folder }) => isWithin(folder, path));
  for (const twins of byId.values()) {
    const [first, second] = twins.filter((spec) => !isTools(spec));
    if (!first || !second) continue;
    const clash = first.id === second.id ? `have the same id, "${first.id}"` : "have ids that differ only in case";
    const flaw = `${first.path} and ${second.path} ${clash}. Rename one of them.`;
    if (!isolates) return fail(flaw);
    for (const twin of twins.filter((spec) => !isTools(spec))) flaws.set(twin, flaw);
  }
  return ok(
    specs.map((spec, index) => {
      const twins = byId.get(spec.id.toLowerCase()) ?? [];
      if (twins.length === 1) return spec;
      const stem = stemOf(spec.path);
      const isOwn = (isSame: (twin: Unlinked) => boolean): boolean => twins.filter(isSame).length === 1;
      const byPath = spec.path.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-md$/g, "");
      const place = isOwn(({ path }) => path.toLowerCase() === spec.path.toLowerCase())
        ? byPath
        : `${byPath}-${index + 1}`;
      const isTold =
        spec.path === placeOf(spec.path) && isOwn(({ path }) => stemOf(path).toLowerCase() === stem.toLowerCase());
      return {
        ...spec,
        flaw: flaws.get(spec) ?? spec.flaw,
        id: isTold ? stem : place,
        aliases: [spec.id, ...(spec.aliases ?? [])],
      };
    }),
  );
}
