import * as z from "zod";
import { parseJson } from "../../common/files.js";
import type { ReportParser } from "./junit.js";
import type { TestResult } from "./test-results.js";

// Go writes JUnit XML only with a tool on top. Its own `go test -json` names the tests just as those tools do.

const eventSchema = z.object({
  Action: z.string(),
  Package: z.string().default(""),
  Test: z.string().default(""),
  Output: z.string().default(""),
});

const STATUS: Readonly<Record<string, TestResult["status"]>> = { pass: "passed", fail: "failed", skip: "skipped" };
const MOST_OUTPUT_CHARS = 4000;

export function createGoParser(tidy: (name: string) => string): ReportParser {
  const tests = new Map<string, TestResult>();
  /** What each test and package that has not ended has printed. */
  const running = new Map<string, string>();
  const packages = new Set<string>();
  let [rest, output] = ["", ""];
  let flaw: string | undefined;

  function take(line: string): void {
    const event = parseJson(line, eventSchema);
    if (!event) {
      // Before Go 1.24, a package that does not build gets a line of plain text.
      if (line.startsWith("{")) flaw ??= "is cut off, or is not the output of go test -json";
      return;
    }
    const { Action: action, Package: suite, Test: name, Output: text } = event;
    const key = `${suite} ${name}`;
    const status = Object.hasOwn(STATUS, action) ? STATUS[action] : undefined;
    if (action === "build-output") output += text;
    if (!suite) return;
    if (status && !name) packages.delete(suite);
    else packages.add(suite);
    // A test that never ends, as at a time-out, has failed.
    if (name && (status || action === "run"))
      tests.set(key, { name: tidy(name), suite: tidy(suite), status: status ?? "failed" });
    const printed = running.get(key) ?? "";
    if (status === "failed") output += printed;
    if (status) running.delete(key);
    else if (printed.length < MOST_OUTPUT_CHARS) running.set(key, printed + text);
  }

  return {
    write(chunk) {
      const [first, ...lines] = chunk.split("\n");
      rest += first;
      for (const line of lines) {
        take(rest);
        rest = line;
      }
    },
    flaw: () => flaw,
    end() {
      take(rest);
      if (packages.size > 0) flaw ??= "is cut off";
      return { tests: [...tests.values()], output: [output, ...running.values()].join("").slice(0, MOST_OUTPUT_CHARS) };
    },
  };
}
