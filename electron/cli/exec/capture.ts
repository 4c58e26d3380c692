import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';
import { LineGrouper, LONGEST_ENTRY } from '../../formats/console-output/entries';
import { recordOf } from '../../formats/console-output/record';
import { STREAM_ATTRIBUTE } from '../../formats/console-output/scope';
import type { LogSender } from './log-sender';

/** How long a line waits for a stack trace that may follow it. */
const HOLD_MS = 250;

/** What a terminal would end up showing: no colours, and only the last state of a progress bar. */
function asShown(line: string): string {
  const text = stripVTControlCharacters(line).trimEnd();
  return text.slice(text.lastIndexOf('\r') + 1);
}

let lastStamp = 0n;

/** Never the same twice, so that the lines of one millisecond keep their order, across both outputs. */
function stamp(): bigint {
  const now = BigInt(Date.now()) * 1_000_000n;
  return (lastStamp = now > lastStamp ? now : lastStamp + 1n);
}

/** Turns the bytes of an output into log records. It holds the writer back while the sender is full. */
export function captureInto(sender: LogSender, stream: 'stdout' | 'stderr'): Writable {
  const decoder = new StringDecoder();
  const grouper = new LineGrouper((entry) => {
    const record = recordOf(entry);
    record.observedTime = entry.time ?? stamp();
    record.attributes.push({ key: STREAM_ATTRIBUTE, value: stream });
    sender.add(record, entry.text.length);
  });
  let unfinished = '';
  let unfinishedTime: bigint | undefined;
  let hold: NodeJS.Timeout | undefined;
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      const lines = (unfinished + decoder.write(chunk)).split('\n');
      unfinished = (lines.at(-1) ?? '').length < LONGEST_ENTRY ? (lines.pop() ?? '') : '';
      // A progress bar ends no line, and must not keep the one above it waiting.
      if (lines.length > 0) clearTimeout(hold);
      for (const line of lines) grouper.add(asShown(line), stamp());
      unfinishedTime = stamp();
      void sender.whenRoom().then(() => {
        if (lines.length > 0) hold = setTimeout(() => grouper.flush(), HOLD_MS).unref();
        done();
      });
    },
    final(done) {
      clearTimeout(hold);
      grouper.add(asShown(unfinished + decoder.end()), unfinishedTime);
      grouper.flush();
      done();
    },
  });
}
