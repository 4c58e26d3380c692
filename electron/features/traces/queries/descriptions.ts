import { SPAN_KINDS } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import { ATTRIBUTE_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import { traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import { isWrapper, summariseSpan } from '../analysis/span-summary';
import type { SpanRow } from '../contract';

type Description = Pick<SpanRow, 'summary' | 'isWrapper'>;
type Row = AttributeColumns & { key: number; name: string; kind: number };

function describe(row: Row): Description {
  const attributes = new Map(readAttributes(row).map(({ key, value }) => [key, valueText(value)]));
  const isInternal = row.kind <= SPAN_KINDS.indexOf('internal');
  if (isInternal && isWrapper(row.name, attributes)) return { isWrapper: true };
  const summary = row.attr_order ? summariseSpan(attributes) : undefined;
  return { summary: summary && { kind: summary.kind, action: summary.action, outcome: summary.outcome } };
}

/** What each span of a trace did, by key. Attributes can be large, so only a chunk of them is held at a time. */
export async function describeSpans(database: Database, traceId: string): Promise<Map<number, Description>> {
  const descriptions = new Map<number, Description>();
  const query = sql`
    SELECT key::DOUBLE AS key, name, kind, ${join(ATTRIBUTE_COLUMNS.map(raw))}
    FROM spans WHERE trace_id = ${traceIdSql(traceId)}`;
  for await (const rows of database.stream<Row>(query)) {
    for (const row of rows) descriptions.set(row.key, describe(row));
  }
  return descriptions;
}
