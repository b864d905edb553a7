import picomatch from "picomatch";
import { any } from "./languages.js";

// Which files are tests, by the usual layouts.

const FOLDER =
  /(^|\/)(tests?|[\w.]{0,80}Tests|spec|e2e|cypress|testdata|__(tests|snapshots|mocks)__|(android|integration|unit)[_-]?[tT]ests?)\//;
const NAMES = [
  /[._-]((unit)?test|spec|e2e|cy)s?\.(?!md$|ya?ml$|json$)\w+(\.snap)?$/,
  /(^|\/)tests?([_-][^/]*)?\.([cm]?[jt]sx?|py|rb|rs|sh|c|cc|cpp)$/,
  /(Tests?|TestCase|IT)\.(java|kt|groovy|scala|cs|fs|swift|php|cpp|cc)$/,
  /\.(feature|bats)$/,
];
const SUPPORT =
  /(^|\/)(_*(fixtures?|snapshots?|mocks?|helpers?|utils?)_*|(test)?data|support|resources|golden)[/.]|_helper\.rb$|(^|\/)(__init__|conftest)\.py$|(^|\/)\.[^/]*$|\.(snap|md)$/;
const PARKED = any(
  "",
  /(^|\/)(tests?[._-]|[._])?(disabled|skip(ped)?|ignored?|quarantined?|broken|old|archived?|backup)([_-]tests?)?\//,
  /(^|\/)(node_modules|fixtures|testdata|src\/main)\//,
  // Go passes over these names.
  /(^|\/)[._][^/]*\.go$|_(windows|darwin|plan9|js|wasm)_test\.go$/,
);

const isNamedAsTest = (path: string): boolean => NAMES.some((name) => name.test(path));

/** By the `tests` setting, or else by the usual folders and names. */
export function testMatcher(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return (path) => FOLDER.test(path) || isNamedAsTest(path) || /(^|\/)conftest\.py$/.test(path);
  // Whoever names a folder means what is in it.
  const expand = (glob: string): string[] => [glob, `${glob}/**`].map((it) => it.replace(/^\.?\/|\/(?=\/|$)/g, ""));
  const ignore = globs.filter((glob) => glob.startsWith("!")).flatMap((glob) => expand(glob.slice(1)));
  const matches = picomatch(globs.filter((glob) => !glob.startsWith("!")).flatMap(expand), { dot: true, ignore });
  return (path) => matches(path);
}

/** A file among the tests that checks nothing itself. */
export const isSupport = (path: string): boolean =>
  SUPPORT.test(path) && (!isNamedAsTest(path) || /_helper\.rb$|\.snap$/.test(path));

/** Those of `paths` that a test runner should find something in. */
export function filesWithTests(paths: readonly string[], globs: readonly string[]): string[] {
  const isTest = testMatcher(globs);
  return paths.filter(
    (path) => isTest(path) && !isSupport(path) && (globs.length > 0 || !/\.(json|ya?ml)$/.test(path)),
  );
}

/** Whether a runner that found tests at `from` would still find them at `to`. */
export function staysFound(from: string, to: string): boolean {
  const kind = (path: string): string =>
    path
      .replace(/^.*\./s, "")
      .replace(/^[cm]?[jt]sx?$/, "js")
      .replace(/^kt$/, "java");
  const isFound = (path: string): boolean => isNamedAsTest(path) || /(^|\/)__tests__\//.test(path);
  const isHidden = (isNamedAsTest(from) && !isFound(to)) || (PARKED.test(to) && !PARKED.test(from));
  return kind(from) === kind(to) && !isHidden;
}
