import { z } from 'zod';
import { regex } from '../../component/matching/regex';
import { noEffect } from '../../component/schema/schemas';

const keys = z.array(z.string()).default([]);
const patterns = z.array(regex).default([]);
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
    summary: z.enum(['silent', 'info', 'debug']).default('silent'),
    url_sanitizer: noEffect('has no effect in Spanlight, so URLs stay as they are: mask them with blocked_values'),
    db_sanitizer: noEffect('has no effect in Spanlight, so queries stay as they are: mask them with blocked_values'),
  })
  .refine(({ hash_function: name, hmac_key: key }) => Buffer.byteLength(key) >= (MIN_KEY_BYTES[name] ?? 0), {
    path: ['hmac_key'],
    message: 'needs at least 32 bytes for hmac-sha256, and 64 for hmac-sha512',
  });

export type RedactionConfig = z.output<typeof redactionConfig>;
