/** Quantiles of the standard normal distribution: for a two-sided 95% interval, and for 80% power. */
const Z_95 = 1.959963985;
const Z_POWER_80 = 0.841621234;

/** `hits` out of `count`, which is not 0. */
export interface Sample {
  readonly hits: number;
  readonly count: number;
}

export interface Range {
  readonly low: number;
  readonly high: number;
}

const rateOf = ({ hits, count }: Sample): number => hits / count;

/** Interpolates between ranks, as spreadsheets and R do by default. */
export function quantile(values: readonly number[], share: number): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  const rank = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
  return below === undefined || above === undefined ? null : below + (above - below) * (rank % 1);
}

function wilson({ hits, count }: Sample): Range {
  const centre = hits + Z_95 ** 2 / 2;
  const spread = Z_95 * Math.sqrt((hits * (count - hits)) / count + Z_95 ** 2 / 4);
  return { low: (centre - spread) / (count + Z_95 ** 2), high: (centre + spread) / (count + Z_95 ** 2) };
}

/** The 95% interval for the rate of `a` less that of `b`: Newcombe (1998), method 10. */
export function newcombeInterval(a: Sample, b: Sample): Range {
  const [rateA, rateB, rangeA, rangeB] = [rateOf(a), rateOf(b), wilson(a), wilson(b)];
  return {
    low: rateA - rateB - Math.hypot(rateA - rangeA.low, rangeB.high - rateB),
    high: rateA - rateB + Math.hypot(rangeA.high - rateA, rateB - rangeB.low),
  };
}

/** The two-sided p-value of the pooled two-proportion z-test. */
export function pooledPValue(a: Sample, b: Sample): number {
  const pooled = (a.hits + b.hits) / (a.count + b.count);
  const error = Math.sqrt(pooled * (1 - pooled) * (1 / a.count + 1 / b.count));
  return error === 0 ? 1 : erfc(Math.abs(rateOf(a) - rateOf(b)) / error / Math.SQRT2);
}

/** Abramowitz and Stegun, formula 7.1.26: within 1.5e-7 where `x` is not negative. */
function erfc(x: number): number {
  const t = 1 / (1 + 0.3275911 * x);
  const coefficients = [0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429];
  return coefficients.reduceRight((sum, coefficient) => (sum + coefficient) * t, 0) * Math.exp(-x * x);
}

/** The size of each arm at which that test tells two rates apart, by default four times in five. */
export function sampleSize(a: number, b: number, zPower = Z_POWER_80): number {
  const mean = (a + b) / 2;
  const spread = Z_95 * Math.sqrt(2 * mean * (1 - mean)) + zPower * Math.sqrt(a * (1 - a) + b * (1 - b));
  return (spread / (a - b)) ** 2;
}
