import { z } from 'zod';
import { regex } from '../../component/matching/regex';
import { noEffectWhen } from '../../component/schema/no-effect-when';

const keys = z.array(z.string()).default([]);
const patterns = z.array(regex).default([]);
const off = z.boolean().default(false);
const on = z.boolean().default(true);
const database = z.strictObject({ enabled: off, attributes: keys }).prefault({});
const searchEngine = z
  .strictObject({
    enabled: off,
    attributes: noEffectWhen(
      z.array(z.string()),
      (names) => names.length > 0,
      'has no effect, as in the Collector: only span names and log bodies are sanitized for this database',
    ),
  })
  .prefault({});
const MIN_KEY_BYTES: Record<string, number> = { 'hmac-sha256': 32, 'hmac-sha512': 64 };

export const redactionConfig = z
  .strictObject({
    allow_all_keys: z.boolean().default(false),
    allowed_keys: keys,
    ignored_keys: keys,
    ignored_key_patterns: patterns,
    blocked_key_patterns: patterns,
    blocked_values: patterns,
    allowed_values: patterns,
    redact_all_types: z.boolean().default(false),
    hash_function: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['', 'md5', 'sha1', 'sha3', 'hmac-sha256', 'hmac-sha512']))
      .default(''),
    hmac_key: z.string().default(''),
    summary: noEffectWhen(
      z.string(),
      (level) => !['', 'silent', 'info', 'debug'].includes(level),
      'is none of silent, info and debug, so no summary is written',
    ).default('silent'),
    url_sanitizer: z.strictObject({ enabled: off, attributes: keys, sanitize_span_name: on }).prefault({}),
    db_sanitizer: z
      .strictObject({
        sql: database,
        redis: database,
        valkey: database,
        memcached: database,
        mongo: database,
        opensearch: searchEngine,
        es: searchEngine,
        sanitize_span_name: on,
      })
      .prefault({}),
  })
  .refine(({ hash_function: name, hmac_key: key }) => Buffer.byteLength(key) >= (MIN_KEY_BYTES[name] ?? 0), {
    path: ['hmac_key'],
    message: 'needs at least 32 bytes for hmac-sha256, and 64 for hmac-sha512',
  });

export type RedactionConfig = z.output<typeof redactionConfig>;
