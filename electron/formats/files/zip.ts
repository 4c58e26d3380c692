import { once } from 'node:events';
import { promisify } from 'node:util';
import type { Entry, Options, ZipFile } from 'yauzl';
import { DecodeError } from '../../otlp/errors';
import { messageOf } from '../../shared/errors';
import type { Bytes } from './byte-reader';
import { isHiddenPath } from './names';

export const isZip = (head: Buffer): boolean => ['504b0304', '504b0506'].includes(head.toString('hex', 0, 4));

const damaged = (cause: unknown): DecodeError =>
  new DecodeError(`The zip archive can't be read: ${messageOf(cause).replace(/\.$/, '')}.`, { cause });

async function* contentOf(zip: ZipFile, entry: Entry): Bytes {
  if (entry.isEncrypted()) throw new DecodeError('The file has a password. Unpack it first.');
  try {
    yield* await promisify(zip.openReadStream.bind(zip))(entry);
  } catch (cause) {
    throw damaged(cause);
  }
}

async function nextEntry(zip: ZipFile): Promise<Entry | undefined> {
  const settled = new AbortController();
  const events = ['entry', 'end'].map((event) => once(zip, event, { signal: settled.signal }));
  zip.readEntry();
  const [entry] = (await Promise.race(events).finally(() => settled.abort())) as [Entry?];
  return entry;
}

/** The files in an archive, with the share of it that each takes up. Their names are only shown, never used as paths. */
export async function* zipFiles(path: string): AsyncGenerator<{ name: string; bytes: Bytes; share: number }> {
  const { default: yauzl } = await import('yauzl');
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  let zip: ZipFile | undefined;
  try {
    zip = await promisify<string, Options, ZipFile>(yauzl.open)(path, options);
    for (let entry = await nextEntry(zip); entry; entry = await nextEntry(zip)) {
      const name = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      if (name.endsWith('/') || isHiddenPath(name)) continue;
      yield { name, bytes: contentOf(zip, entry), share: entry.compressedSize / zip.fileSize };
    }
  } catch (cause) {
    throw damaged(cause);
  } finally {
    zip?.close();
  }
}
