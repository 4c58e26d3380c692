import { randomUUID } from 'node:crypto';
import { lstat, rename, rm, stat, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { Option } from 'commander';
import type { Command } from 'commander';
import { EXPORT_FORMATS } from '../../features/transfers/analysis/formats';
import type { ExportFormat } from '../../features/transfers/analysis/formats';
import type { ExportParams } from '../../features/transfers/contract';
import { SIGNALS } from '../../otlp/model';
import { messageOf } from '../../shared/errors';
import type { Connection, ConnectionFlags } from '../connection/connection';
import { withProgress } from '../connection/progress';
import { print, printable, warn } from '../output/terminal';
import { addSearchCommand, withSession } from './query-command';

type Bytes = AsyncIterable<Uint8Array>;
type ExportFlags = ConnectionFlags &
  Pick<ExportParams, 'format' | 'signal' | 'trace'> & { output?: string; gzip?: boolean };

const COUNTED_AS = { traces: 'spans', logs: 'logs', metrics: 'metricPoints' } as const;

/** A failed or cancelled export leaves no half of a file, and spares the one that was there. */
async function save(bytes: Bytes, path: string): Promise<void> {
  const existing = await lstat(path).catch(() => undefined);
  // A link, a pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) return writeFile(path, bytes);
  const partial = `${path}.${process.pid}.partial`;
  try {
    await writeFile(partial, bytes, { mode: existing?.mode });
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true });
    throw new Error(`${path} was not written: ${messageOf(cause).replace(partial, path)}`, { cause });
  }
}

async function printAll(bytes: Bytes): Promise<void> {
  const decoder = new TextDecoder();
  const forTerminal = (chunk: Uint8Array): string =>
    decoder.decode(chunk, { stream: true }).split(/\r?\n/).map(printable).join('\n');
  for await (const chunk of bytes) await print(process.stdout.isTTY ? forTerminal(chunk) : chunk);
}

const NEWLINE = 0x0a;

/** Reads as far as the first record, to learn whether there is one. `bytes` is still the whole. */
async function peek(source: Bytes, hasHeaderLine: boolean): Promise<{ bytes: Bytes; isEmpty: boolean }> {
  const iterator = source[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  const isEmpty = (): boolean =>
    hasHeaderLine ? [-1, start.length - 1].includes(start.indexOf(NEWLINE)) : start.length === 0;
  while (isEmpty()) {
    const next = await iterator.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* whole(): Bytes {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { bytes: whole(), isEmpty: isEmpty() };
}

/** A Parquet file without rows still has its columns, so its bytes do not tell. It is whole before its download starts. */
async function hasNoItems(api: Connection, transfer: string | undefined): Promise<boolean> {
  const { transfers } = await api.call('GET /api/transfers');
  return transfers.find(({ id }) => id === transfer)?.items === 0;
}

/** A failure of the source reaches the reader through the stream. */
const gzipped = (bytes: Bytes): Bytes => pipeline(bytes, createGzip(), () => undefined);

function whyEmpty(q: string, signal: ExportFlags['signal']): string {
  if (q) return `the search matches no ${signal ?? 'telemetry'} in this session`;
  return signal ? `this session has no ${signal}` : 'this session is empty';
}

async function holdsData(path: string): Promise<boolean> {
  const existing = await stat(path).catch(() => undefined);
  return existing !== undefined && existing.isFile() && existing.size > 0;
}

function formatOfName(path: string): ExportFormat {
  if (/\.parquet(\.gz)?$/i.test(path)) return 'parquet';
  return /\.csv(\.gz)?$/i.test(path) ? 'csv' : 'otlp-json';
}

async function exportSession(api: Connection, q: string, flags: ExportFlags): Promise<void> {
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? formatOfName(output ?? '');
  const gzip = flags.gzip ?? /\.gz$/i.test(output ?? '');
  const isOnScreen = output === undefined && process.stdout.isTTY;
  if (gzip && isOnScreen) throw new Error('A terminal is no place for gzip data. Name a file with --output.');
  if (format === 'parquet' && isOnScreen) throw new Error('Parquet is not text. Name a file with --output.');
  if (format === 'jaeger-json' && !flags.trace) throw new Error('Jaeger JSON holds one trace. Name it with --trace.');
  const holdsOneSignal = format === 'csv' || format === 'parquet';
  const params = { q, format, signal: flags.signal ?? (holdsOneSignal ? 'traces' : undefined), trace: flags.trace };
  const nothing = `Nothing to export: ${whyEmpty(q, params.signal)}.`;
  const wasEmpty = await withProgress(
    api,
    async ({ transfer: shown, signal }) => {
      const transfer = shown ?? (format === 'parquet' ? randomUUID() : undefined);
      const answer = await api.download('GET /api/export', { params: { ...params, transfer }, signal });
      const { bytes, isEmpty } =
        format === 'parquet'
          ? { bytes: answer, isEmpty: await hasNoItems(api, transfer) }
          : await peek(answer, format === 'csv');
      if (isEmpty && output && (await holdsData(output))) throw new Error(`${nothing} ${output} is left as it was.`);
      const content = gzip ? gzipped(bytes) : bytes;
      await (output === undefined ? printAll(content) : save(content, output));
      return isEmpty;
    },
    Boolean(process.stderr.isTTY) && !isOnScreen,
  );
  if (wasEmpty) warn(nothing);
}

export function addExportCommand(program: Command): void {
  addSearchCommand(program, 'export', 'write a session, a search or one trace to a file or to standard output')
    .option('-o, --output <file>', 'a name that ends in .csv, .parquet or .gz also sets the format')
    .addOption(new Option('--format <format>', 'default: otlp-json, one request a line').choices(EXPORT_FORMATS))
    .addOption(
      new Option('--signal <signal>', 'only this signal; CSV and Parquet hold one (default: traces)').choices(SIGNALS),
    )
    .option('--trace <id>', 'only this trace and its logs; jaeger-json needs it')
    .option('--gzip', 'compress it')
    .action((query: string[], _options, command: Command) => {
      const flags = command.optsWithGlobals<ExportFlags>();
      const wanted = { trace: flags.trace, kind: flags.signal && COUNTED_AS[flags.signal] };
      return withSession(flags, (api) => exportSession(api, query.join(' '), flags), wanted);
    });
}
