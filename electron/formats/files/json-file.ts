/** Reads a file of JSON values: one or many, each on a line or pretty-printed. A bad one costs only itself. */
import { isUtf8 } from 'node:buffer';
import type { Batch } from '../../otlp/model';
import { JsonDocuments, parseDocument } from './json-documents';
import { jsonPieces } from './json-pieces';
import type { JsonPiece } from './json-pieces';
import {
  BrokenJson,
  isClosing,
  isLineBreak,
  isOpening,
  isSeparator,
  isSpace,
  JsonScanner,
  OPEN_OBJECT,
} from './json-scanner';
import { checkRecordSize, isFault, WHOLE_FILE } from './reading';
import type { Reading } from './reading';
import { sizeOf } from './spool';

/** Files that were joined have these between their values too. */
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const NOT_UTF8 = 'the text is not UTF-8, so save the file as that';
const QUOTED_BEFORE_A_TOKEN = 10;
const LONGEST_LEAD = 1024;
/** What a logger puts before telemetry on its line, or the line of its own that java.util.logging puts above it. */
const LOGGER_PREFIX =
  /^(?!\[\s*[[{"])(?:.+?(?=\{ ?"(?:resource\w*|scope(?:Spans|Logs|Metrics)|traceId|Name)" ?:)|.*OtlpJsonLogging\w+ export\b)/;
/** Around JSON that was copied from Markdown. */
const CODE_FENCE = /^```[a-z]*/;
/** This format lets a writer leave its list unclosed. */
const CHROME_EVENT_LIST = /^\[\s*\{[^]*"ph"\s*:/;

export class JsonFile {
  private readonly scanner: JsonScanner;
  private readonly documents: JsonDocuments;
  private lastFaultyLine = 0;

  constructor(private readonly reading: Reading) {
    this.scanner = new JsonScanner(reading.spool, reading.pieceBytes);
    this.documents = new JsonDocuments(reading);
  }

  async *batches(): AsyncGenerator<Batch> {
    const { spool } = this.reading;
    for (let position = 0; ;) {
      const start = await spool.find(position, (byte) => !isSeparator(byte) && !BYTE_ORDER_MARK.includes(byte));
      if (start === spool.size) break;
      const first = await this.scanner.byteAt(start);
      const lead =
        first === OPEN_OBJECT ? '' : (await spool.from(start, LONGEST_LEAD)).toString('latin1', 0, LONGEST_LEAD);
      const prefix = (CODE_FENCE.exec(lead) ?? LOGGER_PREFIX.exec(lead))?.[0];
      if (prefix) {
        position = start + prefix.length;
        continue;
      }
      if (!isOpening(first)) {
        position = await this.skipText(start);
        continue;
      }
      try {
        const value = await this.scanner.valueAt(start);
        for await (const piece of jsonPieces(this.reading, this.scanner, value)) yield* await this.readPiece(piece);
        position = value.end;
      } catch (error) {
        if (!(error instanceof BrokenJson)) throw error;
        const isOpenEnded = error.position === spool.size - 1 && CHROME_EVENT_LIST.test(lead);
        position = isOpenEnded ? start + 1 : await this.skipBroken(start, start - position, error);
      }
    }
    for (const { batches, faults } of this.documents.finish()) {
      for (const message of faults) this.reading.report({ place: WHOLE_FILE, message });
      yield* batches;
    }
  }

  private async readPiece(piece: JsonPiece): Promise<Batch[]> {
    this.reading.position = piece.end;
    let text = '';
    let isMisencoded = false;
    let json: unknown;
    try {
      checkRecordSize(sizeOf(piece));
      const bytes = await this.reading.spool.read(piece);
      text = bytes.toString();
      isMisencoded = !isUtf8(bytes);
      json = parseDocument(piece.before + text + piece.after);
    } catch (error) {
      if (!isFault(error)) throw error;
      const { index, message } = locate(error.message, piece.before + text);
      const position = positionIn(piece, text, index - piece.before.length);
      await this.report(position, isMisencoded ? `${message}; ${NOT_UTF8}` : message);
      return [];
    }
    if (isMisencoded) {
      await this.report(positionIn(piece, text, text.indexOf('\ufffd')), `kept with \ufffd in places: ${NOT_UTF8}`);
    }
    const { batches, faults } = this.documents.read(json, sizeOf(piece));
    for (const fault of faults) await this.report(piece.start, fault);
    return batches;
  }

  private async skipText(start: number): Promise<number> {
    const isReported = (await this.scanner.lineAt(start)) === this.lastFaultyLine;
    if (!isReported) await this.report(start, 'this is not a JSON object or array');
    return this.reading.spool.find(start, isLineBreak);
  }

  /** Goes on at the next line that is not part of the broken value, judging by its indentation. */
  private async skipBroken(start: number, gap: number, error: BrokenJson): Promise<number> {
    const { spool } = this.reading;
    const lead = await spool.read({ start: start - Math.min(gap, 256), end: start });
    const indentation = lead.length - 1 - lead.findLastIndex((byte) => isLineBreak(byte) || !isSpace(byte));
    const firstLineEnd = await spool.find(start, isLineBreak);
    let position = firstLineEnd;
    while (position < spool.size && error.position > firstLineEnd) {
      const lineStart = await spool.find(position, (byte) => !isLineBreak(byte));
      const textStart = await spool.find(lineStart, (byte) => !isSpace(byte));
      if (textStart - lineStart <= indentation && !isClosing(await this.scanner.byteAt(textStart))) break;
      position = await spool.find(textStart, isLineBreak);
    }
    await this.report(Math.min(error.position, position), error.message);
    return position;
  }

  private async report(position: number, message: string): Promise<void> {
    this.lastFaultyLine = await this.scanner.lineAt(position);
    this.reading.report({ place: `line ${this.lastFaultyLine}`, message });
  }
}

function positionIn(piece: JsonPiece, text: string, index: number): number {
  return Math.min(piece.end, piece.start + Buffer.byteLength(text.slice(0, Math.max(0, index))));
}

/** V8 says where a syntax error is either by its position, or by quoting the text around it. */
function locate(message: string, text: string): { index: number; message: string } {
  const position = / in JSON at position (\d+).*$/.exec(message);
  if (position) return { index: Number(position[1]), message: message.slice(0, position.index) };
  const quote = /, (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message);
  if (!quote) return { index: 0, message };
  const index = text.indexOf(quote[2] ?? '') + (quote[1] ? QUOTED_BEFORE_A_TOKEN : 0);
  return { index, message: message.slice(0, quote.index) };
}
