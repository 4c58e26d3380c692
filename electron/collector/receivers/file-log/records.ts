import { basename } from 'node:path';
import type { Piece } from '../../../formats/log-lines/entries';
import { toAttributes } from '../../../otlp/attributes';
import { newLogRecord, newResource, newScope } from '../../../otlp/create';
import type { Attribute, BatchOf, LogRecord, ResourceGroup } from '../../../otlp/model';
import { nowInNanos, seriesKey } from '../../component/batches/derived';
import type { Refusal } from '../../component/refusals';
import type { FileLogConfig } from './config';
import type { OperatorChain } from './operators/chain';
import type { Entry } from './operators/fields';
import type { TailedFile } from './tailed-file';

/** Runs the entries that start at the file's position through the operators. Gives how many were not blank. */
export function readEntries(
  file: TailedFile,
  pieces: Piece[],
  config: FileLogConfig,
  operators: OperatorChain,
  report: (refusal: Refusal) => void,
): number {
  const { offset = 0, records = 0 } = file.position ?? {};
  const observedTime = nowInNanos();
  let count = 0;
  for (const { text, start } of pieces) {
    const body = bodyOf(text, config);
    if (body === '') continue;
    // The entry is not quoted, since a processor may be there to mask it.
    const complain = (cause: string, outcome: string): void =>
      report({ cause, fix: `${outcome} The entry starts at byte ${offset + start}.`, from: file.path });
    if (body.includes('\ufffd') || body.includes('\0')) {
      complain(
        `an entry does not look like ${file.encoding.name} text`,
        'Set encoding, for example to windows-1252 or utf-16le.',
      );
    }
    if (body.includes('\r') && !file.head.includes('\n')) {
      complain('lines seem to end in CR alone, and are read as one entry', 'End them in LF or CRLF.');
    }
    const attributes = attributesOf(file, records + ++count, offset + start, config);
    operators.run({
      log: { ...newLogRecord(), observedTime, body, attributes },
      resource: toAttributes(config.resource),
      report: (cause, isKept) => complain(cause, isKept ? 'It was kept.' : 'It was dropped.'),
    });
  }
  return count;
}

export function toBatch(entries: Entry[]): BatchOf<'logs'> {
  return { signal: 'logs', resources: groupByResource(entries) };
}

function bodyOf(
  text: string,
  { multiline, preserve_leading_whitespaces, preserve_trailing_whitespaces }: FileLogConfig,
): string {
  // A writer that carries on at its old offset after a truncation leaves NULs before it.
  let body = text.replace(/^\0+/, '');
  const pattern = multiline.omit_pattern ? (multiline.line_start_pattern ?? multiline.line_end_pattern) : undefined;
  if (pattern) {
    const lines = body.split('\n');
    const index = multiline.line_start_pattern ? 0 : lines.length - 1;
    body = lines.with(index, pattern.matcher(lines[index] ?? '').replaceFirst('')).join('\n');
  }
  if (!preserve_leading_whitespaces) body = body.trimStart();
  return preserve_trailing_whitespaces ? body : body.trimEnd();
}

function attributesOf(
  { path, resolvedPath }: TailedFile,
  number: number,
  offset: number,
  config: FileLogConfig,
): Attribute[] {
  return toAttributes({
    ...(config.include_file_name && { 'log.file.name': basename(path) }),
    ...(config.include_file_path && { 'log.file.path': path }),
    ...(config.include_file_name_resolved && { 'log.file.name_resolved': basename(resolvedPath) }),
    ...(config.include_file_path_resolved && { 'log.file.path_resolved': resolvedPath }),
    ...(config.include_file_record_number && { 'log.file.record_number': BigInt(number) }),
    ...(config.include_file_record_offset && { 'log.file.record_offset': BigInt(offset) }),
    ...config.attributes,
  });
}

function groupByResource(entries: Entry[]): ResourceGroup<LogRecord>[] {
  const groups = new Map<string, { attributes: Attribute[]; byScope: Map<string, LogRecord[]> }>();
  for (const { log, resource, scopeName = '' } of entries) {
    const key = seriesKey(resource);
    const group = groups.get(key) ?? { attributes: resource, byScope: new Map<string, LogRecord[]>() };
    const items = group.byScope.get(scopeName) ?? [];
    groups.set(key, group);
    group.byScope.set(scopeName, items);
    items.push(log);
  }
  return [...groups.values()].map(({ attributes, byScope }) => ({
    resource: { ...newResource(), attributes },
    schemaUrl: '',
    scopes: Array.from(byScope, ([name, items]) => ({ scope: { ...newScope(), name }, schemaUrl: '', items })),
  }));
}
