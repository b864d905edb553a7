import { createReadStream, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { fail, ok, type Result } from "../../common/result.js";
import { clip, listOf } from "../../common/text.js";
import { createGoParser } from "./go-json.js";
import { createJunitParser, type ReportParser } from "./junit.js";
import type { ReportFile } from "./report-files.js";
import type { TestResult } from "./test-results.js";

export interface Report {
  readonly tests: readonly TestResult[];
  /** What failed tests printed, if only the report has it. */
  readonly output: string;
}

const MOST_MB = 100;
const MOST_NAME_CHARS = 500;

/** All the tests in `files`, or why one of them cannot be trusted. No name has a secret, or the path of `root`. */
export async function readReports(
  root: string,
  files: readonly ReportFile[],
  scrub: (text: string) => string,
): Promise<Result<Report>> {
  const megabytes = files.reduce((sum, { stats }) => sum + stats.size, 0) / 1e6;
  if (megabytes > MOST_MB) {
    const paths = files.map(({ path }) => path);
    return fail(
      `The test report ${listOf(paths, 3)} is too large: ${Math.ceil(megabytes)} MB, and the limit is ${MOST_MB} MB. Have the runner leave the tests' output out of it.`,
    );
  }
  const [real, given] = [`${realpathSync(root)}/`, `${root}/`];
  const tidy = (name: string): string =>
    clip(scrub(name).replaceAll(real, "").replaceAll(given, "").trim(), MOST_NAME_CHARS);
  const reports: ReturnType<ReportParser["end"]>[] = [];
  for (const { path } of files) {
    let parser: ReportParser | undefined;
    for await (const chunk of createReadStream(resolve(root, path), "utf8")) {
      parser ??= (/^\s*</.test(chunk) || !/^\{"/m.test(chunk) ? createJunitParser : createGoParser)(tidy);
      parser.write(chunk);
      if (parser.flaw()) break;
    }
    if (parser) reports.push(parser.end());
    const flaw = parser ? parser.flaw() : "is empty";
    if (flaw) return fail(`The test report ${path} ${flaw}.`);
  }
  return ok({
    tests: reports.flatMap(({ tests }) => tests),
    output: scrub(reports.map(({ output = "" }) => output).join("")),
  });
}
