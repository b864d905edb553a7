import type { Incoming } from "../../git/merging/incoming.js";

/** All the ways in which one kind of job is treated unlike another. */
export interface JobKind {
  /** Whether its change is an agent's: that is judged, proved and pointed out, and is the workstream's own commit. */
  readonly isAuthored: boolean;
  /** Whether its agent may stop with a question. */
  readonly mayAsk: boolean;
  /** Whether it starts while the target fails `verify`, whatever its text says. */
  readonly mayMendTarget: boolean;
  /** What it merges into the target. That is its work, so no agent has to write any. */
  readonly incoming?: Incoming;
}

/** An agent implements a spec, which lands as one commit with its receipt. */
export const IMPLEMENTS: JobKind = { isAuthored: true, mayAsk: true, mayMendTarget: false };

/** People's work on the base lands as a merge commit. An agent is called only if that conflicts or fails. */
export const mergesBase = (incoming: Incoming): JobKind => ({
  isAuthored: false,
  mayAsk: false,
  mayMendTarget: true,
  incoming,
});
