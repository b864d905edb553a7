import type { Attention } from "../../common/attention.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import type { Change } from "../../git/content/trees.js";
import type { Advance } from "../../git/target.js";
import type { RunContext } from "../context.js";
import { type Loss, lostInStack } from "../evidence/guard-results.js";
import { refuseUnmended } from "../evidence/mend-spec.js";
import type { DiffSize } from "../state/state.js";
import type { Layer, Obstacle, Offer } from "./stack.js";
import type { Diagnosis, Verifier } from "./verifier.js";

export type Verdict =
  | { readonly kind: "landed"; readonly commit: string; readonly diff: DiffSize }
  /** It has passed, and waits for a person. `attention` is what only the queue has noticed. */
  | { readonly kind: "held"; readonly diff: DiffSize; readonly attention: readonly Attention[] }
  /** `verify` failed. Without a `cause`, take it to be the work. */
  | { readonly kind: "red"; readonly problem: Problem; readonly cause?: Diagnosis["cause"] }
  /** `verify` passed, with fewer tests. */
  | ({ readonly kind: "lost" } & Loss)
  | Obstacle;

export interface QueueEntry extends Offer {
  settle(verdict: Verdict): void;
}

type Layers = readonly Layer<QueueEntry>[];

/** Nothing if a stack passes as it is. One that is "mended" has to be stacked again, with what `verify` changed. */
export type Outcome = Problem | "mended" | undefined;

/** The steps that take a stack onto the target. Only `push` may overlap with another. */
export interface Lander {
  verify(tip: string, layers: Layers): Promise<Outcome>;
  /** How long the last one took. */
  verifyMs(): number;
  /** Moves the target from `tip` to the top of `layers`, which have passed. */
  push(tip: string, layers: Layers): Promise<Advance>;
  /** Lands the bottom of `layers`, up to the one that is to blame, which gets the verdict. */
  bisect(tip: string, layers: Layers, blame: Verdict): Promise<void>;
  /** Deals with a push that did not go through. */
  recover(tip: string, layers: Layers, advance: Advance): Promise<void>;
}

/** A remote that others push to this often, in a row, is not going to let us in. */
const MOST_RACES_LOST = 20;
/** A stack that loses a test, or does not bring back one that it is to, is bisected as a red one is. */
const FEWER_TESTS: Problem = { code: "tests", message: "Fewer tests run than should." };

const idOf = ({ offer }: Layer<QueueEntry>): string => offer.candidate.job.spec.id;

/** A file's mend goes with the last work that changed it. If that has had it before, a later layer has moved the file. */
const isOwner = ({ offer }: Layer<QueueEntry>, { path, before }: Change): boolean =>
  offer.paths.has(path) && !offer.mends.some((had) => had.path === path && had.before?.id === before?.id);

export function createLander(context: RunContext, verifier: Verifier): Lander {
  const { target, signal, emit, scrub } = context;
  let racesLost = 0;
  let verifyMs = 0;

  async function verify(tip: string, layers: Layers): Promise<Outcome> {
    const top = layers.at(-1);
    if (!top || !context.settings.verify) return undefined;
    const ids = layers.map(idOf);
    for (const id of ids) emit({ type: "phase", id, phase: "verify" });
    const started = performance.now();
    const { problem, mends = [] } = await verifier.check(tip, top.commit, ids);
    verifyMs = performance.now() - started;
    for (const mend of mends) (layers.findLast((layer) => isOwner(layer, mend)) ?? top).offer.mends.push(mend);
    if (mends.length > 0) return "mended";
    return problem ?? ((await unmendedIn(tip, layers)) || (await lostIn(layers)).length > 0 ? FEWER_TESTS : undefined);
  }

  const unmendedIn = (tip: string, layers: Layers) =>
    refuseUnmended(
      context,
      tip,
      layers.at(-1)?.commit ?? tip,
      layers.map(({ offer }) => offer.candidate),
    );

  const lostIn = (layers: Layers) =>
    lostInStack(
      context,
      `${layers[0]?.commit}^`,
      layers.at(-1)?.commit ?? "",
      layers.map(({ offer }) => offer.candidate),
    );

  async function push(tip: string, layers: Layers): Promise<Advance> {
    const advance = await target.advance(tip, layers.at(-1)?.commit ?? tip);
    racesLost = advance.kind === "moved" ? racesLost + 1 : 0;
    if (advance.kind !== "advanced") return advance;
    for (const layer of layers) {
      const { offer, commit, diff, joined } = layer;
      const id = idOf(layer);
      if (joined.length > 0) emit({ type: "conflict.joined", id, paths: joined.map(scrub) });
      for (const { code, message } of layer.attention)
        emit({ type: "attention", id, attention: { code, message: scrub(message) } });
      offer.settle({ kind: "landed", commit: advance.remade?.get(commit) ?? commit, diff });
    }
    return advance;
  }

  async function recover(tip: string, layers: Layers, advance: Advance): Promise<void> {
    const refuse = (problem: Problem): void => {
      for (const { offer } of layers) offer.settle({ kind: "refused", problem });
    };
    if (advance.kind === "refused") return advance.byContent ? bisect(tip, layers, advance) : refuse(advance.problem);
    if (racesLost >= MOST_RACES_LOST)
      refuse({ code: "git", message: `${context.targetBranch} keeps moving. Run again when it is quieter.` });
  }

  async function bisect(tip: string, layers: Layers, blame: Verdict): Promise<void> {
    const [first] = layers;
    if (first && layers.length === 1) return first.offer.settle(await diagnose(tip, first, blame));
    const part = layers.slice(0, layers.length >> 1);
    const problem = await verify(tip, part);
    if (signal.aborted || problem === "mended") return;
    if (problem) return bisect(tip, part, { kind: "red", problem });
    const advance = await push(tip, part);
    if (advance.kind !== "advanced") return recover(tip, part, advance);
    return bisect(part.at(-1)?.commit ?? tip, layers.slice(part.length), blame);
  }

  async function diagnose(tip: string, layer: Layer<QueueEntry>, blame: Verdict): Promise<Verdict> {
    const { offer, commit, joined } = layer;
    if (blame.kind !== "red") return blame;
    if (blame.problem === FEWER_TESTS) {
      const problem = await unmendedIn(tip, [layer]);
      return problem ? { kind: "red", cause: "work", problem } : { kind: "lost", tip, tests: await lostIn([layer]) };
    }
    const { cause, problem } = await verifier.diagnose(tip, commit, offer.candidate.job, blame.problem);
    if (signal.aborted) return { kind: "refused", problem: abortProblem(signal) };
    if (cause !== "work" || joined.length === 0) return { kind: "red", cause, problem };
    return { kind: "conflict", paths: joined, tried: problem };
  }

  return { verify, verifyMs: () => verifyMs, push, bisect, recover };
}
