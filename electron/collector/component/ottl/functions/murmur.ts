/** MurmurHash3 with seed 0, in its x86 32-bit and x64 128-bit forms. Both are written as little-endian hex. */
import { define, text, type Functions } from './define';

/** The text's bytes, then zeros up to the end of a last, incomplete block. Scrambled zeros change no hash. */
function padded(input: string, blockSize: number): { bytes: Buffer; length: number; tailAt: number } {
  const length = Buffer.byteLength(input);
  const tailAt = length - (length % blockSize);
  const bytes = Buffer.alloc(tailAt + blockSize);
  bytes.write(input);
  return { bytes, length, tailAt };
}

const rotate32 = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

function murmur32(input: string): string {
  const { bytes, length, tailAt } = padded(input, 4);
  let hash = 0;
  for (let at = 0; at <= tailAt; at += 4) {
    hash ^= Math.imul(rotate32(Math.imul(bytes.readInt32LE(at), 0xcc9e2d51), 15), 0x1b873593);
    if (at < tailAt) hash = (Math.imul(rotate32(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= length;
  for (const [shift, factor] of [
    [16, 0x85ebca6b],
    [13, 0xc2b2ae35],
  ] as const) {
    hash = Math.imul(hash ^ (hash >>> shift), factor);
  }
  bytes.writeInt32LE(hash ^ (hash >>> 16));
  return bytes.toString('hex', 0, 4);
}

const C1 = 0x87c37b91114253d5n;
const C2 = 0x4cf5ad432745937fn;
const wrap = (word: bigint): bigint => BigInt.asUintN(64, word);
const rotate64 = (word: bigint, bits: bigint): bigint => wrap(word << bits) | (word >> (64n - bits));
const fold = (word: bigint): bigint => word ^ (word >> 33n);
const avalanche = (word: bigint): bigint =>
  fold(wrap(fold(wrap(fold(wrap(word)) * 0xff51afd7ed558ccdn)) * 0xc4ceb9fe1a85ec53n));

function murmur128(input: string): string {
  const { bytes, length, tailAt } = padded(input, 16);
  let [low, high] = [0n, 0n];
  for (let at = 0; at <= tailAt; at += 16) {
    low ^= wrap(rotate64(wrap(bytes.readBigUInt64LE(at) * C1), 31n) * C2);
    if (at < tailAt) low = wrap((rotate64(low, 27n) + high) * 5n + 0x52dce729n);
    high ^= wrap(rotate64(wrap(bytes.readBigUInt64LE(at + 8) * C2), 33n) * C1);
    if (at < tailAt) high = wrap((rotate64(high, 31n) + low) * 5n + 0x38495ab5n);
  }
  [low, high] = [low ^ BigInt(length), high ^ BigInt(length)];
  [low, high] = [avalanche(low + high), avalanche(low + 2n * high)];
  bytes.writeBigUInt64LE(wrap(low + high));
  bytes.writeBigUInt64LE(wrap(low + 2n * high), 8);
  return bytes.toString('hex', 0, 16);
}

export const murmurConverters: Functions = {
  Murmur3Hash: define([text('target')], murmur32),
  Murmur3Hash128: define([text('target')], murmur128),
};
