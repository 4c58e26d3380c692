/** The lines of an htpasswd file, in the forms that the Collector reads. */
import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (algorithm: string, ...parts: (string | Buffer)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash(algorithm)).digest();

/** Takes as long wherever the two differ. */
export const isSameSecret = (a: string, b: string): boolean =>
  timingSafeEqual(digest('sha256', a), digest('sha256', b));

/** By user. A later line wins. No error quotes a line, which may be a bare password. */
export function readHtpasswd(text: string, source: string): Map<string, string> {
  const hashes = new Map<string, string>();
  for (const [index, line] of text
    .split('\n')
    .map((each) => each.trim())
    .entries()) {
    if (line === '' || line.startsWith('#')) continue;
    const colon = line.indexOf(':');
    if (colon < 1) throw new Error(`line ${index + 1} of ${source} is not user:password`);
    hashes.set(line.slice(0, colon), line.slice(colon + 1));
  }
  return hashes;
}

export async function matchesHash(password: string, hash: string): Promise<boolean> {
  if (/^\$2[abxy]\$/.test(hash)) {
    const { bcryptVerify } = await import('hash-wasm');
    // bcrypt reads no further than this.
    return password !== '' && bcryptVerify({ password: Buffer.from(password).subarray(0, 72), hash });
  }
  if (/^\$(?:apr)?1\$/.test(hash)) {
    const { default: md5Crypt } = await import('apache-md5');
    return isSameSecret(md5Crypt(Buffer.from(password).toString('latin1'), hash), hash);
  }
  if (/^\$[56]\$/.test(hash)) return (await import('unixcrypt')).verify(password, hash);
  const [, scheme, encoded = hash] = /^\{(SHA|SSHA|PLAIN)\}(.*)$/.exec(hash) ?? [];
  if (scheme !== 'SHA' && scheme !== 'SSHA') return isSameSecret(password, encoded);
  const salt = Buffer.from(encoded, 'base64').subarray(20);
  return isSameSecret(Buffer.concat([digest('sha1', password, salt), salt]).toString('base64'), encoded);
}
