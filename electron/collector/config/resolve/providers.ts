/** Gets the text that a URI names. */
import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { codeOf, messageOf } from '../../../shared/errors';

export const SCHEMES = ['env', 'file', 'http', 'https', 'yaml'];

const MAX_BYTES = 4 * 2 ** 20;
const HTTP_TIMEOUT_MS = 15_000;
const FILE_FAULTS = new Map<unknown, string>([
  ['ENOENT', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
]);

export interface Uri {
  scheme: string;
  /** What follows the colon. */
  rest: string;
}

/** A scheme has two characters or more, so a Windows drive is not one. */
export function parseUri(text: string): Uri | undefined {
  const [, scheme, rest] = /^([a-z][a-z\d+.-]+):(.*)$/is.exec(text) ?? [];
  return scheme === undefined || rest === undefined ? undefined : { scheme, rest };
}

/** Nothing for a variable that is unset and has no default. Rejects with the reason alone. */
export async function retrieve({ scheme, rest }: Uri): Promise<string | undefined> {
  if (scheme === 'env') return readVariable(rest);
  if (scheme === 'yaml') return rest;
  if (!SCHEMES.includes(scheme)) throw new Error(`the scheme "${scheme}" is not one of ${SCHEMES.join(', ')}`);
  try {
    return decode(await readBounded(scheme === 'file' ? createReadStream(rest) : await download(`${scheme}:${rest}`)));
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new Error(FILE_FAULTS.get(codeOf(cause)) ?? (messageOf(cause) || String(codeOf(cause))), { cause: error });
  }
}

function readVariable(spec: string): string | undefined {
  const [, name, fallback] = /^([a-z_]\w*)(?::-(.*))?$/is.exec(spec) ?? [];
  if (name === undefined) {
    throw new Error("a variable's name has letters, digits and _, and no digit first (write $$ for a plain $)");
  }
  return Object.hasOwn(process.env, name) ? process.env[name] : fallback;
}

async function download(address: string): Promise<AsyncIterable<Uint8Array>> {
  const url = new URL(address);
  const login = decodeURIComponent(`${url.username}:${url.password}`);
  url.username = url.password = '';
  const response = await fetch(url, {
    headers: login === ':' ? {} : { authorization: `Basic ${Buffer.from(login).toString('base64')}` },
    signal: AbortSignal.timeout(HTTP_TIMEOUT_MS),
  });
  if (response.status === 200 && response.body) return response.body;
  await response.body?.cancel();
  throw new Error(`the server answered with status ${response.status}`);
}

async function readBounded(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** UTF-8, or UTF-16 with a byte-order mark. Any other encoding would be a guess. */
function decode(bytes: Buffer): string {
  const utf16 = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  const text = new TextDecoder(utf16 ?? 'utf-8').decode(bytes);
  if (!text.includes('\0') && (utf16 !== undefined || isUtf8(bytes))) return text;
  const line = text.split('\n').findIndex((each) => each.includes('\0') || each.includes('\uFFFD')) + 1;
  throw new Error(`line ${line} is not UTF-8 text: save the file as UTF-8`);
}
