import { createHash, createHmac } from 'node:crypto';
import type { RedactionConfig } from './config';

export type Mask = (text: string) => string;

export const stars: Mask = () => '****';

/** What stands in for a blocked value: stars, or its hash. */
export async function loadMask({ hash_function: name, hmac_key: key }: RedactionConfig): Promise<Mask> {
  if (name === '') return stars;
  if (name === 'sha3') {
    // Electron's node:crypto is built on BoringSSL, which has no SHA-3.
    const { sha3_256: sha3 } = await import('@noble/hashes/sha3.js');
    return (text) => Buffer.from(sha3(Buffer.from(text))).toString('hex');
  }
  const create = name.startsWith('hmac-') ? () => createHmac(name.slice('hmac-'.length), key) : () => createHash(name);
  return (text) => create().update(text).digest('hex');
}
