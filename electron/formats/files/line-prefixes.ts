/** Takes off what `docker compose`, `docker logs -t` and `kubectl logs --prefix` put before each line. */
import type { Bytes } from './byte-reader';

const COLOURS = String.raw`(?:\x1b\[[\d;]*[mK])*`;
const WRITER = String.raw`${COLOURS}(?:([\w.-]+) +${COLOURS}\||\[(pod/[^\]\s]+)\])${COLOURS} ?${COLOURS}`;
const TIME = String.raw`\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d) `;
const PREFIX = new RegExp(`^(?:\xef\xbb\xbf)?(?:${WRITER}(?:${TIME})?|${TIME})`);
/** A writer that never closes its document is not waited for longer. */
const MOST_HELD_LINES = 100_000;
const LONGEST_LINE = 128 * 1024 * 1024;

/** `start` is the beginning of a file, as Latin-1. No line of JSON can begin like this. */
export const hasLinePrefixes = (start: string): boolean => start.split('\n').some((line) => PREFIX.test(line));

/** Writers' lines are interleaved, so a pretty-printed document is held back until it is whole. */
export async function* withoutLinePrefixes(bytes: Bytes): Bytes {
  const documents = new Map<string, string[]>();
  const stripped = (line: string): string => {
    const [prefix = '', service, pod] = PREFIX.exec(line) ?? [];
    const [writer, text] = [service ?? pod ?? '', line.slice(prefix.length)];
    const held = documents.get(writer) ?? (text.trimEnd() === '{' ? [] : undefined);
    if (!held) return `${text}\n`;
    documents.set(writer, held);
    if (held.push(`${text}\n`) < MOST_HELD_LINES && !text.startsWith('}')) return '';
    documents.delete(writer);
    return held.join('');
  };
  let unfinished = '';
  for await (const chunk of bytes) {
    const lines = Buffer.from(chunk).toString('latin1').split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines[0].length > LONGEST_LINE ? '' : (lines.pop() ?? '');
    yield Buffer.from(lines.map(stripped).join(''), 'latin1');
  }
  yield Buffer.from(stripped(unfinished) + [...documents.values()].flat().join(''), 'latin1');
}
