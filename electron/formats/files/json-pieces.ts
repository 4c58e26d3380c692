/** Cuts a large JSON value into small ones of the same shape, each with a share of its list and all the rest. */
import { MAX_REQUEST_BYTES } from '../../otlp/limits';
import { OPEN_ARRAY, OPEN_OBJECT } from './json-scanner';
import type { JsonScanner } from './json-scanner';
import type { Reading } from './reading';
import { sizeOf } from './spool';
import type { Range } from './spool';

/** The keys on the way from a document down to its spans, logs or points, in all the formats. */
const LIST_KEY =
  /^"(?:(?:resource|scope|instrumentation_?library)_?(?:spans|logs|metrics)|spans|log_?records|metrics|gauge|sum|summary|(?:exponential_?)?histogram|data_?points|data|result|batches|traces?|traceEvents|segments)"$/i;
const LONGEST_LIST_KEY = 40;

/** The text of a piece is `before`, the bytes of the range, then `after`. */
export interface JsonPiece extends Range {
  before: string;
  after: string;
}

function wrapped(piece: Range & Partial<JsonPiece>, before: string, after: string): JsonPiece {
  return { ...piece, before: before + (piece.before ?? ''), after: (piece.after ?? '') + after };
}

export async function* jsonPieces(reading: Reading, scanner: JsonScanner, value: Range): AsyncGenerator<JsonPiece> {
  const kind = sizeOf(value) > reading.pieceBytes ? await scanner.byteAt(value.start) : undefined;
  if (kind === OPEN_ARRAY) yield* arrayPieces(reading, scanner, value);
  else if (kind === OPEN_OBJECT) yield* objectPieces(reading, scanner, value);
  else yield wrapped(value, '', '');
}

async function* arrayPieces(reading: Reading, scanner: JsonScanner, array: Range): AsyncGenerator<JsonPiece> {
  let run: Range | undefined;
  let isEmpty = true;
  for await (const element of scanner.children(array)) {
    isEmpty = false;
    if (run && element.end - run.start > reading.pieceBytes) {
      yield wrapped(run, '[', ']');
      run = undefined;
    }
    if (sizeOf(element) <= reading.pieceBytes) run = { start: run?.start ?? element.start, end: element.end };
    else for await (const piece of jsonPieces(reading, scanner, element)) yield wrapped(piece, '[', ']');
  }
  if (run || isEmpty) yield wrapped(run ?? { start: array.start, end: array.start }, '[', ']');
}

/** What is ignored beside another list would be read, alone in a piece: early OTLP's copy, or Tempo's statistics. */
function isSuperseded(name: string, lists: Map<string, Range>): boolean {
  const isFilled = (key: RegExp): boolean => [...lists].some(([other, list]) => key.test(other) && sizeOf(list) > 2);
  return /^"instrumentation/i.test(name) ? isFilled(/^"scope/i) : name === '"metrics"' && isFilled(/^"trace"$/);
}

async function* objectPieces(reading: Reading, scanner: JsonScanner, object: Range): AsyncGenerator<JsonPiece> {
  const textOf = async (range: Range): Promise<string> => (await reading.spool.read(range)).toString();
  const lists = new Map<string, Range>();
  let rest = '';
  let key: Range | undefined;
  for await (const child of scanner.children(object)) {
    if (!key) {
      key = child;
      continue;
    }
    const name = sizeOf(key) <= LONGEST_LIST_KEY ? await textOf(key) : '';
    const member = { start: key.start, end: child.end };
    // A number under one of these keys is no list: a histogram's point has a `sum`.
    const isList = LIST_KEY.test(name) && [OPEN_ARRAY, OPEN_OBJECT].includes(await scanner.byteAt(child.start));
    key = undefined;
    if (isList) lists.set(name, child);
    else if (rest.length + sizeOf(member) <= MAX_REQUEST_BYTES) rest += `${await textOf(member)},`;
    else {
      // Left whole, it is refused for its size, and its neighbours are kept.
      lists.clear();
      break;
    }
  }
  if (lists.size === 0) yield wrapped(object, '', '');
  for (const [name, list] of lists) {
    if (isSuperseded(name, lists)) continue;
    for await (const piece of jsonPieces(reading, scanner, list)) yield wrapped(piece, `{${rest}${name}:`, '}');
  }
}
