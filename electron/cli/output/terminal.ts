/** Printing what users' services wrote, which must stay text in a terminal. */
import { once } from 'node:events';
import { codeOf } from '../../shared/errors';

/** Control characters, and those that break a line or turn its direction around. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const WIDEST_CELL = 60;

export interface Column<Row> {
  title: string;
  text(row: Row): string;
  isNumber?: boolean;
}

/** Writes such characters as JSON's escapes, so JSON that passes through keeps its exact value. */
export function printable(text: string): string {
  return text.replace(
    UNSAFE,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const jsonLine = (value: unknown): string => `${printable(JSON.stringify(value))}\n`;

const cut = (text: string): string =>
  text.length > WIDEST_CELL ? `${text.slice(0, WIDEST_CELL - 1).toWellFormed()}…` : text;

/** The last column is never cut. */
export function table<Row>(columns: Column<Row>[], rows: Row[]): string {
  const padded = columns.map((column, index) => {
    const cells = [column.title, ...rows.map((row) => printable(column.text(row)))];
    if (index === columns.length - 1 && !column.isNumber) return cells;
    const width = cells.reduce((widest, cell) => Math.max(widest, cut(cell).length), 0);
    return cells.map((cell) => (column.isNumber ? cell.padStart(width) : cut(cell).padEnd(width)));
  });
  const lineAt = (line: number): string => padded.map((cells) => cells[line]).join('  ');
  return Array.from({ length: rows.length + 1 }, (_, line) => `${lineAt(line).trimEnd()}\n`).join('');
}

function endWhenUnread(error: Error): void {
  if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'EIO') throw error;
  process.exit();
}

/** Waits for a slow reader. When the reader leaves, as `head` does, the command ends quietly. */
export async function print(output: string | Uint8Array): Promise<void> {
  if (!process.stdout.listeners('error').includes(endWhenUnread)) process.stdout.on('error', endWhenUnread);
  if (!process.stdout.write(output)) await once(process.stdout, 'drain');
}

export const warn = (message: string): void => console.error(`warning: ${printable(message)}`);

/**
 * Aborted by Ctrl-C, SIGTERM or the terminal's closing. A second Ctrl-C or SIGTERM ends the process at once. A second
 * SIGHUP does not, since both the terminal and its shell send one.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort).on('SIGHUP', abort);
  return controller.signal;
}
