import { Parser } from "htmlparser2";
import { keyOf, type TestResult } from "./test-results.js";

// JUnit XML has no standard. What each runner writes is in test/fixtures/test-reports. The parser knows no DTD, so it
// expands no entity but XML's own, and it bears with the control characters that node:test leaves in its reports.

export interface ReportParser {
  write(chunk: string): void;
  /** Why the file is no report, as the rest of a sentence, once that is known. */
  flaw(): string | undefined;
  /** `output` is what failed tests printed, where the report has taken that from the command's own output. */
  end(): { tests: TestResult[]; output?: string };
}

type Attributes = Readonly<Record<string, string | undefined>>;

const MOST_DEPTH = 200;
const MOST_TESTS = 1_000_000;
const JAVASCRIPT = /\.[cm]?[jt]sx?$/;

/** `tidy` makes a name fit to keep. */
export function createJunitParser(tidy: (name: string) => string): ReportParser {
  const tests: TestResult[] = [];
  /** Where in `tests` is each one that the next of its name replaces. */
  const tries = new Map<string, number>();
  const suites: string[] = [];
  let open: { attributes: Attributes; status: TestResult["status"] } | undefined;
  let [depth, lastOpenedAt, hasRoot] = [0, -1, false];
  let flaw: string | undefined;

  function add({ name = "", classname = "", file = "" }: Attributes, status: TestResult["status"]): void {
    // For a class, node:test has "test" and jest-junit the name once more.
    const group = ["", "test", name].includes(classname) ? suites.join(".") : classname;
    // node:test escapes a quotation mark twice.
    const isNode = classname === "test" || (file !== "" && classname === suites.join("."));
    const read = (text: string): string => tidy(isNode ? text.replaceAll("&quot;", '"') : text);
    const test = { name: read(name), suite: read(`${file} ${group}`), status };
    const isPytest = suites.at(-1) === "pytest";
    // Gradle, gotestsum and pytest list a test once for each try. In JavaScript, and as "[1] a", two may share a name.
    const isUnique = classname === suites.at(-1) && !JAVASCRIPT.test(file || classname) && !name.startsWith("[");
    const at = (tries.size > 0 ? tries.get(keyOf(test)) : undefined) ?? tests.length;
    tests[at] = test;
    if (isPytest || (isUnique && status === "failed")) tries.set(keyOf(test), at);
  }

  function refuse(reason: string): void {
    flaw ??= reason;
    parser.pause();
  }

  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes: Attributes) {
        lastOpenedAt = parser.endIndex;
        if (depth === 0 && tag !== "testsuites" && tag !== "testsuite") return refuse("is not JUnit XML");
        if (++depth > MOST_DEPTH) return refuse(`is nested more than ${MOST_DEPTH} deep`);
        hasRoot = true;
        if (tag === "testsuite") suites.push(attributes.name ?? "");
        else if (tag === "testcase") open = { attributes, status: isOff(attributes) ? "skipped" : "passed" };
        else if (open && tag === "skipped") open.status = "skipped";
        // A test that is marked as to do may fail, and its run still passes.
        else if (open?.status === "passed" && (tag === "failure" || tag === "error")) open.status = "failed";
      },
      onclosetag(tag, isImplied) {
        if (isImplied && parser.endIndex !== lastOpenedAt) return refuse("is cut off");
        depth--;
        if (tag === "testsuite") suites.pop();
        if (tag !== "testcase" || !open) return;
        if (tests.length >= MOST_TESTS) return refuse(`is too large: it has more than ${MOST_TESTS} tests`);
        add(open.attributes, open.status);
        open = undefined;
      },
    },
    { xmlMode: true },
  );

  return {
    write: (chunk) => parser.write(chunk),
    flaw: () => flaw,
    end() {
      if (!hasRoot) flaw ??= "is cut off, or is not JUnit XML";
      if (depth > 0) flaw ??= "is cut off";
      return { tests };
    },
  };
}

/** As GoogleTest and CTest say it. */
const isOff = ({ status = "" }: Attributes): boolean => ["notrun", "disabled", "skipped"].includes(status);
