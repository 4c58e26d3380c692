/** Walks a protobuf message on disk by its fields' headers, and cuts a large one into small ones. */
import { DecodeError } from '../../otlp/errors';
import { WIRE_TYPE } from '../../otlp/protobuf/tags';
import { checkRecordSize } from './reading';
import type { Reading } from './reading';
import { sizeOf } from './spool';
import type { Range, Spool } from './spool';

const LONGEST_HEADER = 20;
const FIXED_BYTES: Record<number, number> = { [WIRE_TYPE.fixed64]: 8, [WIRE_TYPE.fixed32]: 4 };

/** The range is the whole field. */
export interface Field extends Range {
  tag: number;
  content: Range;
}

/** For each level of nesting, the tags that lead down to the records. */
export type ListPath = number[][];

/** Not limited to 32 bits, since one message can be gigabytes. */
function varintAt(bytes: Buffer, start: number): { value: number; end: number } {
  let value = 0;
  for (let i = start; i < Math.min(bytes.length, start + 10); i++) {
    const byte = bytes[i] ?? 0;
    value += (byte & 0x7f) * 128 ** (i - start);
    if (byte < 0x80) return { value, end: i + 1 };
  }
  throw new DecodeError('invalid protobuf: a number is cut short, or too long');
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}

export async function* fieldsIn(spool: Spool, message: Range): AsyncGenerator<Field> {
  for (let start = message.start; start < message.end;) {
    const header = await spool.from(start, LONGEST_HEADER);
    const { value: tag, end: tagEnd } = varintAt(header, 0);
    const type = tag % 8;
    const number = type === WIRE_TYPE.varint || type === WIRE_TYPE.delimited ? varintAt(header, tagEnd) : undefined;
    const length = number ? (type === WIRE_TYPE.delimited ? number.value : 0) : FIXED_BYTES[type];
    if (length === undefined || tag < 8) throw new DecodeError(`invalid protobuf: no field starts at byte ${start}`);
    const contentStart = start + (number?.end ?? tagEnd);
    const end = contentStart + length;
    if (end > message.end) throw new DecodeError(`invalid protobuf: the field at byte ${start} is cut short`);
    yield { tag, start, end, content: { start: contentStart, end } };
    start = end;
  }
}

/** Yields the field in pieces. Each holds a share of the list below it, and all of its other fields. */
export async function* fieldPieces(reading: Reading, field: Field, path: ListPath): AsyncGenerator<Buffer> {
  const { spool, pieceBytes } = reading;
  const [listTags, ...deeper] = path;
  const read = (range: Range): Promise<Buffer> => {
    checkRecordSize(sizeOf(range));
    reading.position = Math.max(reading.position, range.end);
    return spool.read(range);
  };
  if (!listTags || sizeOf(field) <= pieceBytes) {
    yield await read(field);
    return;
  }

  const rest = await otherFields(spool, field.content, listTags);
  const wrapped = (share: Buffer): Buffer =>
    Buffer.concat([Buffer.from([...varint(field.tag), ...varint(rest.length + share.length)]), rest, share]);
  let run: Range | undefined;
  let isEmpty = true;
  for await (const child of fieldsIn(spool, field.content)) {
    const isListed = listTags.includes(child.tag);
    if (run && (!isListed || child.end - run.start > pieceBytes)) {
      yield wrapped(await read(run));
      run = undefined;
    }
    if (!isListed) continue;
    isEmpty = false;
    if (sizeOf(child) <= pieceBytes) run = { start: run?.start ?? child.start, end: child.end };
    else for await (const piece of fieldPieces(reading, child, deeper)) yield wrapped(piece);
  }
  if (run || isEmpty) yield wrapped(run ? await read(run) : Buffer.alloc(0));
}

async function otherFields(spool: Spool, message: Range, listTags: number[]): Promise<Buffer> {
  const runs: Range[] = [];
  let bytes = 0;
  for await (const { tag, start, end } of fieldsIn(spool, message)) {
    if (listTags.includes(tag)) continue;
    checkRecordSize((bytes += end - start));
    const last = runs.at(-1);
    if (last?.end === start) last.end = end;
    else runs.push({ start, end });
  }
  const rest = Buffer.allocUnsafe(bytes);
  let filled = 0;
  for (const run of runs) filled += (await spool.read(run)).copy(rest, filled);
  return rest;
}
