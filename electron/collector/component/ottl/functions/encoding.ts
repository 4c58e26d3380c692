/** Hashes, encodings and random ids. */
import { createHash, randomUUID } from 'node:crypto';
import type { IHasher } from 'hash-wasm';
import { currentReading } from '../../schema/reading';
import { fail } from '../error';
import { asString, type OttlValue } from '../values';
import {
  anything,
  checkedLate,
  define,
  oneOf,
  optional,
  parameter,
  text,
  type Functions,
  type OttlFunction,
} from './define';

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

/** As strict as Go: each variant has its own alphabet and padding, and only line breaks are skipped. */
function decodeBase64(input: Uint8Array, variant: string): string {
  const written = Buffer.from(input)
    .toString()
    .replace(/[\r\n]/g, '');
  const isRaw = variant.includes('raw');
  const digits = isRaw ? written : written.replace(/==?$/, '');
  const hasStray = (variant.endsWith('url') ? /[^\w-]/ : /[^A-Za-z\d+/]/).test(digits);
  if (hasStray || digits.length % 4 === 1 || (!isRaw && written.length % 4 !== 0)) fail(`the text is not ${variant}`);
  return Buffer.from(digits, 'base64').toString();
}

/** The names that the Collector reads as UTF-8, where the web's standard has another meaning or none. */
const AS_UTF8 = /^(|nop|utf-8-raw|(us-)?ascii)$/i;

const decoder = parameter((value): ((input: Uint8Array) => string) => {
  const encoding = asString(value);
  if (BASE64_VARIANTS.some((variant) => variant === encoding)) return (input) => decodeBase64(input, encoding);
  if (/^(iso.8859-1|latin1)$/i.test(encoding)) return (input) => Buffer.from(input).toString('latin1');
  const charset = new TextDecoder(AS_UTF8.test(encoding) ? 'utf-8' : encoding, { ignoreBOM: true });
  // Without `stream`, some releases of Node read windows-1252 as Latin-1.
  return (input) => charset.decode(input, { stream: true }) + charset.decode();
});

/** The hasher loads with the first config that calls the function. */
function xxhash(create: 'createXXHash3' | 'createXXHash128'): OttlFunction {
  let hasher: IHasher | undefined;
  let loading: Promise<unknown> | undefined;
  return {
    ...define([text('target')], (target) => (hasher ?? fail('xxHash is still loading')).init().update(target).digest()),
    review() {
      loading ??= import('hash-wasm').then(async (library) => (hasher = await library[create]()));
      currentReading().loading?.push(loading);
    },
  };
}

const bytesOf = (value: OttlValue): Uint8Array => (value instanceof Uint8Array ? value : Buffer.from(asString(value)));

/** A version 4 id with the time in its first 48 bits. */
function uuidV7(): string {
  const time = Date.now().toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

export const encodingConverters: Functions = {
  Base64Decode: define([text('target')], (target) => decodeBase64(bytesOf(target), 'base64')),
  Base64Encode: define(
    [text('target'), optional(checkedLate(oneOf('variant', BASE64_VARIANTS)), 'base64')],
    encodeBase64,
  ),
  Decode: define([anything('target'), decoder('encoding')], (target, decode) => decode(bytesOf(target))),
  FNV: define([text('target')], fnv),
  MD5: digest('md5'),
  SHA1: digest('sha1'),
  SHA256: digest('sha256'),
  SHA512: digest('sha512'),
  UUID: define([], () => randomUUID()),
  UUIDv7: define([], uuidV7),
  XXH128: xxhash('createXXHash128'),
  XXH3: xxhash('createXXHash3'),
};
