import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';
import { LineGrouper, LONGEST_ENTRY } from '../../formats/console-output/entries';
import { recordOf } from '../../formats/console-output/record';
import { STREAM_ATTRIBUTE } from '../../formats/console-output/scope';
import type { LogSender, ResourceAttributes } from './log-sender';

/** How long a line waits for a stack trace that may follow it. */
const HOLD_MS = 250;

/** For an output that several services share. It gives the same object for each line of one resource. */
export type LineSplitter = (line: string) => { text: string; resource?: ResourceAttributes; time?: bigint };

/** One writer's lines. Those of another may come in the middle of its stack trace. */
interface Source {
  grouper: LineGrouper;
  hold?: NodeJS.Timeout;
}

let lastStamp = 0n;

/** Never the same twice, so that the lines of one millisecond keep their order, across both outputs. */
function stamp(): bigint {
  const now = BigInt(Date.now()) * 1_000_000n;
  return (lastStamp = now > lastStamp ? now : lastStamp + 1n);
}

/** Turns the bytes of an output into log records. It holds the writer back while the sender is full. */
export function captureInto(
  sender: LogSender,
  stream: 'stdout' | 'stderr',
  split: LineSplitter = (text) => ({ text }),
): Writable {
  const decoder = new StringDecoder();
  const sources = new Map<ResourceAttributes | undefined, Source>();

  function newSource(resource?: ResourceAttributes): Source {
    const grouper = new LineGrouper((entry) => {
      const record = recordOf(entry);
      record.observedTime = entry.time ?? stamp();
      record.attributes.push({ key: STREAM_ATTRIBUTE, value: stream });
      sender.add(record, entry.text.length, resource);
    });
    const source = { grouper };
    sources.set(resource, source);
    return source;
  }

  /** Takes what a terminal would end up showing: no colours, and only the last state of a progress bar. */
  function add(line: string, readAt?: bigint): Source {
    const { text, resource, time } = split(stripVTControlCharacters(line).trimEnd().replace(/^\r+/, ''));
    const source = sources.get(resource) ?? newSource(resource);
    clearTimeout(source.hold);
    source.grouper.add(text.slice(text.lastIndexOf('\r') + 1), time ?? readAt);
    return source;
  }

  let unfinished = '';
  let unfinishedTime: bigint | undefined;
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      const lines = (unfinished + decoder.write(chunk)).split('\n');
      unfinished = (lines.at(-1) ?? '').length < LONGEST_ENTRY ? (lines.pop() ?? '') : '';
      // A progress bar ends no line, and must not keep the one above it waiting.
      const written = new Set(lines.map((line) => add(line, stamp())));
      unfinishedTime = stamp();
      void sender.whenRoom().then(() => {
        for (const source of written) source.hold = setTimeout(() => source.grouper.flush(), HOLD_MS).unref();
        done();
      });
    },
    final(done) {
      add(unfinished + decoder.end(), unfinishedTime);
      for (const { grouper, hold } of sources.values()) {
        clearTimeout(hold);
        grouper.flush();
      }
      done();
    },
  });
}
