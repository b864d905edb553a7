import type { AgentName } from "../settings/values.js";
import type { Tasks } from "./progress/tasks.js";

export interface Spec {
  readonly id: string;
  /** Other names that it goes by. */
  readonly aliases?: readonly string[];
  /** Set where it is stated. `withTitle` finds the others'. */
  readonly title?: string;
  /** Markdown whose first heading may be the title, best first. A folder has it; a file goes by its `text`. */
  readonly titleSources?: readonly string[];
  /** The file or folder, relative to the repository's root. One task of a file of many is `file#task`. */
  readonly path: string;
  /** Everything below the front matter, normalised. */
  readonly text: string;
  /** Of what the spec asks for. Ticks, status and notes are no part of it. */
  readonly hash: string;
  readonly needs: readonly string[];
  /** Specs that come first if they run too. */
  readonly follows?: readonly string[];
  /** The type of its commit, such as `feat`. */
  readonly type: string;
  /** Which of the two its front matter has chosen. An agent's subject does not replace those. */
  readonly states?: readonly ("title" | "type")[];
  /** Issues that its work closes, as in `#12`, beside those that its text names. */
  readonly closes?: readonly string[];
  readonly skip: boolean;
  /** What counts only with a pull request for each spec. */
  readonly team?: { readonly group?: string; readonly isUrgent?: boolean; readonly owners?: readonly string[] };
  readonly agent?: AgentName;
  readonly model?: string;
  readonly timeoutMs?: number;
  /** What its own tool says of it, unless that is "open". */
  readonly state?: "finished" | "not-ready";
  /** Whether it is finished because it was given up. Then not even an edit runs it. */
  readonly isCancelled?: boolean;
  /** Whether a plain spec's own status is one such as "done". No tool defines it, so it decides nothing. */
  readonly saysFinished?: boolean;
  /** Why it cannot be read. It then has no text. */
  readonly flaw?: string;
  /** Why what it depends on can never be met. */
  readonly obstacle?: string;
  /** The archived spec whose name it reuses, and whose receipt is not its own. */
  readonly succeeds?: string;
  /** For one that is not a file: says how it was withdrawn, if it has been since it was read. */
  readonly findWithdrawal?: () => Promise<string | undefined>;
  readonly tasks?: Tasks;
  readonly progress?: SpecProgress;
  /** What a receipt of the first release may hold for this spec as it is now. */
  readonly formerly?: () => readonly { readonly path: string; readonly hash: string }[];
  /** Reads another version of the spec, such as an earlier commit's. */
  readonly reread?: (path: string, files: readonly SpecFile[]) => Version | undefined;
  /** The hash that it would have if each line of its markdown went through `edit`. */
  readonly hashAfter?: (edit: (line: string) => string) => string | undefined;
}

export interface SpecFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export type Version = Pick<Spec, "text" | "hash" | "formerly">;

/** How work on a spec is recorded in its own files. */
export interface SpecProgress {
  readonly files: readonly string[];
  /** What the agent is to record. */
  readonly advice: string;
  /** `current`, with the ticks, status and notes that `edited` has for this spec, and no other change. */
  keep(path: string, current: string, edited: string): string;
  /** The tasks that one of the files lists. */
  tasksIn(path: string, text: string): Tasks | undefined;
}

/** Most of the time of a plan would go into texts and hashes that nobody asks for. */
export interface LazyText {
  /** Makes the text. */
  write(): string;
  /** Computes the hash. */
  digest(): string;
}

export type DeferredSpec = Omit<Spec, "text" | "hash"> & LazyText;

export function specOf({ write, digest, ...spec }: DeferredSpec): Spec {
  let text: string | undefined;
  let hash: string | undefined;
  return {
    ...spec,
    get text() {
      text ??= write();
      return text;
    },
    get hash() {
      hash ??= digest();
      return hash;
    },
  };
}

/** As a spread would make it, except that the text and the hash are not asked for. */
const amendSpec = <T extends Partial<Spec>>(spec: Spec, changes: T): Spec & T =>
  Object.assign(Object.create(Object.prototype, Object.getOwnPropertyDescriptors(spec)), changes);

export type TitledSpec = Spec & { readonly title: string };

let titles: Promise<typeof import("./title.js")> | undefined;

/** Most specs of a mature repository are up to date and need no title, so it is looked for late. */
export async function withTitle(spec: Spec): Promise<TitledSpec> {
  titles ??= import("./title.js");
  const { titleOf } = await titles;
  return amendSpec(spec, { title: await titleOf(spec) });
}

/** The file or folder that holds the spec at `path`. */
export const placeOf = (path: string): string => path.replace(/(?<=\.json)#.*/s, "");

export interface SpecSet {
  /** Where these came from. */
  readonly source: string;
  /** The tools whose formats they are in. */
  readonly tools?: readonly string[];
  /** Each after the specs that it needs. */
  readonly specs: readonly Spec[];
  /** `_context.md`, and what the tools have in its place, for every agent. */
  readonly context: string;
  readonly warnings: readonly string[];
  /** Whether a path of the repository is, or would be read as, part of the specs. */
  readonly covers: (path: string) => boolean;
  /** Whether a path is there in the tree that the specs were read from. */
  readonly exists: (path: string) => boolean;
}
