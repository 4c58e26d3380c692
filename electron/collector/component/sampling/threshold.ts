/** Consistent probability sampling: an item is kept when its 56 bits of randomness reach the threshold. */

export const HEX_DIGITS = 14;
export const ALWAYS = 0n;
export const NEVER = 1n << 56n;
const HASH_BUCKETS = 0x4000;

/** Rounded to `precision` hex digits after any leading 0s or fs. Undefined if the probability is out of range. */
export function thresholdFor(probability: number, precision: number): bigint | undefined {
  if (!(probability >= 2 ** -56 && probability <= 1)) return undefined;
  if (probability === 1) return ALWAYS;
  let digits = precision;
  for (let rest = Math.min(probability, 1 - probability); rest < 1 / 16; rest *= 16) digits++;
  const unit = 16n ** BigInt(Math.max(HEX_DIGITS - digits, 0));
  const exact = NEVER - BigInt(Math.round(probability * 2 ** 56));
  return ((exact + unit / 2n) / unit) * unit;
}

export function probabilityOf(threshold: bigint): number {
  return Number(NEVER - threshold) / 2 ** 56;
}

/** The threshold of mode `hash_seed`: 14 bits, worked out in single precision and rounded down. */
export function hashThreshold(percentage: number): bigint {
  const keptBuckets = Math.trunc(Math.fround(percentage * Math.fround(HASH_BUCKETS / 100)));
  return BigInt(HASH_BUCKETS - keptBuckets) << 42n;
}

/** The randomness of mode `hash_seed`. The top 14 bits decide; the rest only fill the width, in the Collector's way. */
export function hashRandomness(bytes: Uint8Array, seed: number): bigint {
  let hash = 0x811c9dc5;
  const mix = (byte: number): number => (hash = Math.imul(hash ^ byte, 0x01000193));
  for (let shift = 0; shift < 32; shift += 8) mix((seed >>> shift) & 0xff);
  bytes.forEach(mix);
  const bucket = hash & (HASH_BUCKETS - 1);
  const spare = hash >>> 18;
  return (BigInt(HASH_BUCKETS - 1 - bucket) << 42n) | (BigInt(spare ^ (spare << 10)) << 14n) | BigInt(bucket);
}
