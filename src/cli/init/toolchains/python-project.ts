import * as z from "zod";
import { type ProjectFiles, readToml } from "../project-files.js";

const table = z.record(z.string(), z.unknown());
const pyprojectSchema = z.object({
  project: z
    .object({
      dependencies: z.unknown().optional(),
      "optional-dependencies": table.optional(),
      "requires-python": z.string().optional(),
    })
    .optional(),
  "dependency-groups": table.optional(),
  "build-system": z.object({ "build-backend": z.string().optional() }).optional(),
  tool: z
    .object({
      uv: table.optional(),
      pytest: z.unknown().optional(),
      poetry: z.looseObject({ group: table.optional(), extras: table.optional() }).optional(),
    })
    .optional(),
});
export type Pyproject = z.infer<typeof pyprojectSchema>;

export const readPyproject = (files: ProjectFiles): Pyproject | undefined =>
  readToml(files.read("pyproject.toml"), pyprojectSchema);

/** Its plug-ins, such as pytest-cov, bring it with them. */
export const namesPytest = (value: unknown): boolean =>
  /(^|["'\s])pytest\b/m.test(typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** The extra or group that tests need: the one with pytest, or else the one named for them. */
export function forTests(groups: Readonly<Record<string, unknown>> = {}): string | undefined {
  const usual = ["test", "tests", "testing"].filter((name) => name in groups);
  return [...usual, "dev", ...Object.keys(groups)].find((name) => namesPytest(groups[name])) ?? usual[0];
}

export interface Runner {
  /** What precedes the command. */
  readonly variables?: string;
  /** What follows `python`. */
  readonly args: string;
  readonly isPytest: boolean;
  readonly why: string;
}

/** Nothing where there are no tests yet: pytest and unittest both fail then. */
export function chooseRunner(files: ProjectFiles, pyproject: Pyproject, hasPytest: boolean): Runner | undefined {
  const tests = files.paths.filter((path) => /(^|\/)(test[^/]*|[^/]*_test)\.py$/.test(path));
  if (tests.length === 0) return undefined;
  const texts = tests.slice(0, 50).map(files.read);
  const inSrc = new Set(files.paths.map((path) => /^src\/(\w+)(\/.*)?\.py$/.exec(path)?.[1]));
  const imported = texts.flatMap((text) => text.match(/(?<=^(?:from|import) )\w+/gm) ?? []);
  const isInstalled = pyproject["build-system"] ?? files.find("setup.py");
  const variables = !isInstalled && imported.some((name) => inSrc.has(name)) ? "PYTHONPATH=src" : undefined;
  return { ...runnerFor(files, pyproject, hasPytest, tests, texts), variables };
}

function runnerFor(
  files: ProjectFiles,
  pyproject: Pyproject,
  hasPytest: boolean,
  tests: readonly string[],
  texts: readonly string[],
): Runner {
  const pytest = (why: string): Runner => ({ args: "-m pytest", isPytest: true, why: `verify runs pytest, ${why}.` });
  if (hasPytest) return pytest("which the project depends on");
  if (pyproject.tool?.pytest || files.paths.some((path) => /(^|\/)(pytest\.ini|conftest\.py)$/.test(path)))
    return pytest("which the project configures");
  if (files.find("manage.py")) return { args: "manage.py test", isPytest: false, why: "verify runs Django's tests." };

  const folders = new Set(tests.map((path) => path.split("/").slice(0, -1).join("/")));
  const [start = ""] = [...folders].sort((a, b) => a.length - b.length);
  // unittest passes over, in silence, plain functions and folders that are not packages.
  const findsAll =
    texts.some((text) => /\bunittest\b/.test(text)) &&
    !texts.some((text) => /^(async )?def test|^(import|from) pytest/m.test(text)) &&
    [...folders].every(
      (folder) =>
        folder === start || (`${folder}/`.startsWith(start && `${start}/`) && files.find(`${folder}/__init__.py`)),
    ) &&
    /^[\w./-]*$/.test(start) &&
    tests.every((path) => /(^|\/)test[^/]*$/.test(path));
  if (!findsAll) return pytest("since unittest would not find all the tests");
  const isPackage = !start.includes("/") && files.find(`${start}/__init__.py`);
  const args = `-m unittest discover${start && !isPackage ? ` -s ${start}` : ""}`;
  return { args, isPytest: false, why: "verify runs unittest, which the tests import." };
}
