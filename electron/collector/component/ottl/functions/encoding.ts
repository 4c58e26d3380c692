/** Hashes, encodings and random ids. */
import { createHash, randomUUID } from 'node:crypto';
import { fromBase64 } from '../../../../otlp/bytes';
import { fail } from '../error';
import { asString, type OttlValue } from '../values';
import { anything, choice, define, optional, parameter, text, type Functions, type OttlFunction } from './define';

const BASE64_VARIANTS = ['base64', 'base64-raw', 'base64-url', 'base64-raw-url'] as const;

const digest = (algorithm: string): OttlFunction =>
  define([text('target')], (target) => createHash(algorithm).update(target).digest('hex'));

/** 64-bit FNV-1a, in two halves since bigint arithmetic on every byte is slow. The prime is 2^40 + 0x1b3. */
function fnv(input: string): bigint {
  let [high, low] = [0xcbf29ce4, 0x84222325];
  for (const byte of Buffer.from(input)) {
    low = (low ^ byte) >>> 0;
    const product = low * 0x1b3;
    high = (Math.imul(high, 0x1b3) + (low << 8) + Math.floor(product / 2 ** 32)) | 0;
    low = product >>> 0;
  }
  return BigInt.asIntN(64, (BigInt(high) << 32n) | BigInt(low));
}

function encodeBase64(input: string, variant: string): string {
  const standard = Buffer.from(input).toString('base64');
  const encoded = variant.endsWith('url') ? standard.replaceAll('+', '-').replaceAll('/', '_') : standard;
  return variant.includes('raw') ? encoded.replaceAll('=', '') : encoded;
}

function decodeBase64(input: Uint8Array): string {
  return Buffer.from(fromBase64(Buffer.from(input).toString()) ?? fail('the text is not base64')).toString();
}

const decoder = parameter((value): ((input: Uint8Array) => string) => {
  const encoding = asString(value);
  if (BASE64_VARIANTS.some((variant) => variant === encoding)) return decodeBase64;
  const charset = new TextDecoder(encoding);
  return (input) => charset.decode(input);
});

const bytesOf = (value: OttlValue): Uint8Array => (value instanceof Uint8Array ? value : Buffer.from(asString(value)));

/** A version 4 id with the time in its first 48 bits. */
function uuidV7(): string {
  const time = Date.now().toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

export const encodingConverters: Functions = {
  Base64Decode: define([text('target')], (target) => decodeBase64(bytesOf(target))),
  Base64Encode: define([text('target'), optional(choice('variant', BASE64_VARIANTS), 'base64')], encodeBase64),
  Decode: define([anything('target'), decoder('encoding')], (target, decode) => decode(bytesOf(target))),
  FNV: define([text('target')], fnv),
  MD5: digest('md5'),
  SHA1: digest('sha1'),
  SHA256: digest('sha256'),
  SHA512: digest('sha512'),
  UUID: define([], () => randomUUID()),
  UUIDv7: define([], uuidV7),
};
