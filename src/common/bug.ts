import type { Problem } from "./problem.js";
import { sourceStack } from "./source-stack.js";
import { clip } from "./text.js";
import { VERSION } from "./version.js";

/** An exception that nothing expected. The message may hold a secret, and is the caller's to scrub; the stack cannot. */
export function bugProblem(error: unknown): Problem {
  const what = clip(error instanceof Error ? `${error.name}: ${error.message}` : String(error), 500);
  const versions = `Arial ${VERSION}, Node ${process.version}, ${process.platform}`;
  return {
    code: "internal",
    message: `This is a bug in Arial; please report it, with its stack (${versions}). Any work is kept.\n${what}`,
    output: sourceStack(error),
  };
}

/** The same, as one text. */
export function bugText(error: unknown): string {
  const { code, message, output } = bugProblem(error);
  return `(${code}) ${message}\n${output}`.trimEnd();
}
