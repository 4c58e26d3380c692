/** Logs as the rows of a list. */
import { renderTemplate } from '../../../formats/log-text/message-template';
import { stripTerminalCodes } from '../../../formats/log-text/terminal-codes';
import { ATTRIBUTE_COLUMNS, readAttributes, unescapeText } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import { attributeText } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { LogColumns } from '../../../store/rows/log-rows';
import {
  EVENT_NAME,
  MAY_BE_BARE_TEMPLATE,
  MESSAGE,
  MESSAGE_WITH_CODES,
  withoutCodes,
} from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';

const LONGEST_EXCEPTION = 200;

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

type Row = Omit<LogListColumns, 'is_body_cut'> & { template: (AttributeColumns & { body: string }) | null };

const NAMED_EXCEPTION = sql`concat_ws(': ', ${join(
  ['exception.type', 'exception.message'].map((key) => sql`nullif(${withoutCodes(attributeText(key))}, '')`),
)})`;

/** A printed Python traceback names its exception only at its end, which no row has room for. */
const EXCEPTION = sql`CASE WHEN ${NAMED_EXCEPTION} = '' AND contains(body, 'Traceback (most recent call last):')
  THEN coalesce(regexp_extract_all(${MESSAGE}, ${String.raw`\n  [^\n]*\n([\w.]+(?:: [^\r\n]*|$))`}, 1)[-1], '')
  ELSE ${NAMED_EXCEPTION} END`;

function cut(text: string, longest = Infinity): string {
  return text.length > longest ? text.slice(0, longest).replace(/[\ud800-\udbff]$/, '') : text;
}

/** `rows` selects whole rows of `logs`. */
export async function readListedLogs(
  database: Database,
  rows: Sql,
  order: Sql,
  { codes, longest }: Reading,
): Promise<LogListColumns[]> {
  const message = codes === 'keep' ? MESSAGE_WITH_CODES : MESSAGE;
  const found = await database.all<Row>(sql`
    SELECT found.* EXCLUDE (source_id), service FROM (
      SELECT key, source_id, time, severity, severity_text, trace_id, span_id, ${EVENT_NAME} AS name,
        ${longest === undefined ? message : sql`left(${message}, ${longest + 1})`} AS body,
        left(${EXCEPTION}, ${LONGEST_EXCEPTION + 1}) AS exception,
        CASE WHEN ${MAY_BE_BARE_TEMPLATE} THEN struct_pack(body, ${join(ATTRIBUTE_COLUMNS.map(raw))}) END AS template
      FROM (${rows})
    ) AS found JOIN ${SOURCES} ON sources.id = source_id ORDER BY ${order}`);
  return found.map(({ template, ...row }) => {
    const filled = template && renderTemplate({ body: template.body, attributes: readAttributes(template) });
    const text = (filled && codes === 'drop' ? stripTerminalCodes(filled) : filled) ?? row.body;
    const [body, exception] = [cut(text, longest), cut(row.exception, LONGEST_EXCEPTION)];
    return {
      ...row,
      body,
      is_body_cut: body !== text,
      exception: unescapeText(exception) + (exception === row.exception ? '' : '…'),
    };
  });
}
