import type { Result } from "../../common/result.js";
import type { Files } from "../files.js";
import type { LazyText, Spec } from "../spec.js";

/** Finds a tool in the project at `base`, which is "." unless the repository holds several. */
export type Format = (files: Files, base: string) => Home | undefined;

/** Where a tool keeps its specs, and how they are read. */
export interface Home {
  readonly tool: string;
  /** The folder that the specs are in. */
  readonly folder: string;
  /** The tool's own folder, if `folder` lies in one. Nothing else in it is a spec. */
  readonly top?: string;
  units(): Unit[];
  /** Whether a path below `folder` is, or would be read as, part of a spec. */
  covers(path: string): boolean;
  context(): ContextFile[];
  /** The ids of specs that were finished and put away. */
  retired?(): string[];
  /** What the user should know before a run. */
  warnings?(): string[];
}

/** A spec that is found, and not read yet. */
export interface Unit {
  readonly id: string;
  readonly path: string;
  /** What a glob may name it by. */
  readonly files: readonly string[];
  /** Whether it only lies among its tool's specs. Named by itself, it is a plain spec. */
  readonly isAside?: boolean;
  /** Whether a file in its folder is, or would be, part of it. */
  holds?(path: string): boolean;
  read(): Result<Reading>;
  /** Whether its tool marks it as finished, if it cannot be read whole. */
  isFinished?(): boolean;
}

export interface Reading extends LazyText, Partial<Omit<Spec, "text" | "hash" | "path">> {
  readonly isEmpty?: boolean;
  /** The ids that the tool records as dependencies, where `needs` are those that the user wrote for Arial. */
  readonly dependencies?: readonly string[];
  readonly warnings?: readonly string[];
}

export interface ContextFile {
  readonly path: string;
  readonly text: Result<string>;
  /** Whether it is only for looking things up. */
  readonly isReference?: boolean;
}
