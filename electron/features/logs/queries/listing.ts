/** Logs as the rows of a list. The text is worked out here, since its SQL takes longer to plan than a page to read. */
import { renderTemplate } from '../../../formats/log-text/message-template';
import { plainValue, stripTerminalCodes, stripTerminalCodesFromJson } from '../../../formats/log-text/terminal-codes';
import { getAttribute } from '../../../otlp/attributes';
import { EVENT_NAME_KEY } from '../../../otlp/event-name';
import type { Attribute } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import { ATTRIBUTE_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import { hasAttribute } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { anyOf, FALSE, ifAnyRow, join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { LogColumns } from '../../../store/rows/log-rows';
import { CODE_STARTS, MESSAGE_MARK } from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';

const LONGEST_EXCEPTION = 200;
const EXCEPTION_KEYS = ['exception.type', 'exception.message'];
const TRACEBACK = 'Traceback (most recent call last):';
const LAST_LINE_OF_TRACEBACK = /\n {2}[^\n]*\n([\w.]+(?:: [^\r\n]*|$))/g;

export type LogListColumns = Pick<
  LogColumns,
  'key' | 'time' | 'severity' | 'severity_text' | 'name' | 'body' | 'trace_id' | 'span_id'
> & { service: string; is_body_cut: boolean; exception: string };

export interface Reading {
  /** What becomes of terminal codes. */
  codes: 'keep' | 'drop';
  /** A body is cut to this many characters. Default: it is whole. */
  longest?: number;
}

type Row = Omit<LogListColumns, 'is_body_cut' | 'exception'> & {
  has_rest: boolean;
  attributes: AttributeColumns | null;
};

/** Sessions of earlier releases hold a template without its message. */
const MAY_BE_TEMPLATE = sql`(contains(body, '{') AND rest IS NULL AND NOT starts_with(body, '{"'))`;

const NEEDS_WHOLE_BODY = anyOf([
  MAY_BE_TEMPLATE,
  ...[MESSAGE_MARK, TRACEBACK, ...CODE_STARTS, '\\u001b'].map((text) => sql`contains(body, ${text})`),
]);

const NEEDS_ATTRIBUTES = anyOf([MAY_BE_TEMPLATE, ...[EVENT_NAME_KEY, ...EXCEPTION_KEYS].map(hasAttribute)]);

function cut(text: string, longest = Infinity): string {
  return text.length > longest ? text.slice(0, longest).replace(/[\ud800-\udbff]$/, '') : text;
}

function exceptionOf(message: string, attributes: Attribute[]): string {
  const parts = EXCEPTION_KEYS.map((key) => valueText(plainValue(getAttribute(attributes, key) ?? '')));
  const named = parts.filter(Boolean).join(': ');
  // A printed Python traceback names its exception only at its end, which no row has room for.
  if (named || !message.includes(TRACEBACK)) return named;
  return [...message.matchAll(LAST_LINE_OF_TRACEBACK)].at(-1)?.[1] ?? '';
}

function listed({ has_rest, attributes: stored, ...row }: Row, { codes, longest }: Reading): LogListColumns {
  const attributes = stored ? readAttributes(stored) : [];
  const filled = row.body.split(MESSAGE_MARK)[1] ?? (has_rest ? undefined : renderTemplate({ ...row, attributes }));
  const message = filled ?? row.body;
  // A body that is not a string always has a `rest`.
  const plain = has_rest ? stripTerminalCodesFromJson(message) : stripTerminalCodes(message);
  const [text, exception] = [codes === 'keep' ? message : plain, exceptionOf(plain, attributes)];
  const body = cut(text, longest);
  return {
    ...row,
    name: row.name || valueText(getAttribute(attributes, EVENT_NAME_KEY) ?? null),
    body,
    is_body_cut: body !== text,
    exception: cut(exception, LONGEST_EXCEPTION) + (exception.length > LONGEST_EXCEPTION ? '…' : ''),
  };
}

/** `rows` selects whole rows of `logs`. */
export async function readListedLogs(
  database: Database,
  rows: Sql,
  order: Sql,
  reading: Reading,
): Promise<LogListColumns[]> {
  const ifNeeded = (condition: Sql): Sql => ifAnyRow('logs', condition, condition, FALSE);
  const start = reading.longest === undefined ? raw('body') : sql`left(body, ${reading.longest + 1})`;
  const found = await database.all<Row>(sql`
    SELECT found.* EXCLUDE (source_id), service FROM (
      SELECT key, source_id, time, severity, severity_text, trace_id, span_id, name, rest IS NOT NULL AS has_rest,
        CASE WHEN ${ifNeeded(NEEDS_WHOLE_BODY)} THEN body ELSE ${start} END AS body,
        CASE WHEN ${ifNeeded(NEEDS_ATTRIBUTES)} THEN struct_pack(${join(ATTRIBUTE_COLUMNS.map(raw))}) END AS attributes
      FROM (${rows})
    ) AS found JOIN ${SOURCES} ON sources.id = source_id ORDER BY ${order}`);
  return found.map((row) => listed(row, reading));
}
