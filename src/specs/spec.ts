import type { AgentName } from "../settings/values.js";

export interface Spec {
  readonly id: string;
  /** Only a spec that Arial has made up comes with one. `withTitle` finds the others'. */
  readonly title?: string;
  /** The file or folder, relative to the repository's root. */
  readonly path: string;
  /** Everything below the front matter, normalised. */
  readonly text: string;
  readonly hash: string;
  readonly needs: readonly string[];
  /** The type of its commit, such as `feat`. */
  readonly type: string;
  readonly skip: boolean;
  readonly agent?: AgentName;
  readonly model?: string;
  readonly timeoutMs?: number;
}

export type TitledSpec = Spec & { readonly title: string };

/** Most specs of a mature repository are up to date and need no title, so the markdown parser is loaded late. */
export async function withTitle(spec: Spec): Promise<TitledSpec> {
  const { findTitle } = await import("./title.js");
  return { ...spec, title: spec.title ?? findTitle(spec.text) ?? spec.id };
}

export interface SpecSet {
  /** The `specs` setting that these came from. */
  readonly source: string;
  /** Each after the specs that it needs. */
  readonly specs: readonly Spec[];
  /** The text of `_context.md`, for every agent. */
  readonly context: string;
  readonly warnings: readonly string[];
  /** Whether a path of the repository is, or would be read as, part of the specs. */
  readonly covers: (path: string) => boolean;
  /** Whether a path is there in the tree that the specs were read from. */
  readonly exists: (path: string) => boolean;
}
