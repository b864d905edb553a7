import { type Figures, ratio } from "./figures.js";
import { newcombeInterval, pooledPValue, type Range, type Sample, sampleSize } from "./statistics.js";

export type Arm = Pick<Figures, "merged" | "failed" | "costUsdPerMerge">;

export type Recommendation = "ship" | "revert" | "continue_running" | "underpowered";

/** The treatment's merge rate against the control's. The figures are null while an arm is empty. */
export interface Readout {
  readonly absoluteLift: number | null;
  readonly relativeLift: number | null;
  readonly interval: Range | null;
  readonly pValue: number | null;
  readonly neededPerArm: number;
  readonly advice: Recommendation;
  readonly reason: string;
}

const sampleOf = ({ merged, failed }: Arm): Sample => ({ hits: merged, count: merged + failed });

export function readoutOf(control: Arm, treatment: Arm, minEffect: number): Readout {
  const [old, tried] = [sampleOf(control), sampleOf(treatment)];
  const base = ratio(old.hits, old.count) ?? 0.5;
  // A change towards 50% is the harder one to detect.
  const low = Math.min(Math.max(base < 0.5 ? base : base - minEffect, 0), 1 - minEffect);
  const neededPerArm = Math.ceil(sampleSize(low, low + minEffect));
  const smaller = Math.min(old.count, tried.count);
  const tooFew = {
    advice: "underpowered",
    reason: `each arm needs ${neededPerArm} merged or failed workstreams, and the smaller has ${smaller}`,
  } as const;
  if (smaller === 0)
    return { absoluteLift: null, relativeLift: null, interval: null, pValue: null, neededPerArm, ...tooFew };

  const absoluteLift = tried.hits / tried.count - base;
  const interval = newcombeInterval(tried, old);
  const isDearer = (treatment.costUsdPerMerge ?? 0) > (control.costUsdPerMerge ?? Number.POSITIVE_INFINITY);
  return {
    absoluteLift,
    relativeLift: ratio(absoluteLift, base),
    interval,
    pValue: pooledPValue(tried, old),
    neededPerArm,
    // To stop at the first result that looks clear would find differences that are not there.
    ...(smaller < neededPerArm ? tooFew : adviceOn(interval, minEffect, isDearer)),
  };
}

function adviceOn({ low, high }: Range, minEffect: number, isDearer: boolean): Pick<Readout, "advice" | "reason"> {
  if (high < 0) return { advice: "revert", reason: "the treatment merges less often" };
  if (low > 0) return { advice: "ship", reason: "the treatment merges more often" };
  if (low > -minEffect && !isDearer) {
    return { advice: "ship", reason: "the treatment merges as often, to within the smallest effect that matters" };
  }
  if (high < minEffect && isDearer) {
    return {
      advice: "revert",
      reason: "the treatment costs more, and gains less than the smallest effect that matters",
    };
  }
  return { advice: "continue_running", reason: "the interval still holds both no difference and one that matters" };
}
