/** The attribute columns as the rules scan them: each recurring text once, with how many records have it. */
import { SIGNALS } from '../../../otlp/model';
import type { Signal } from '../../../otlp/model';
import { ATTRIBUTE_TEXT_COLUMNS } from '../../../store/database/attribute-columns';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { rowsOf, TABLES } from './scope';
import type { Scope } from './scope';
import { sentBySource } from './senders';

/** DuckDB samples whole blocks of rows, and so may take none of a small table. */
const FIRST_ROWS = 1024;

/** A query for `signal`, `source_id`, `text`, `size` and `key`. */
export interface Texts {
  query: Sql;
  /** Whether most of its texts are unique, so that they come a row for each record. */
  isVaried: boolean;
  isOfResources?: boolean;
}

export function textsOf(scope: Scope, signal: Signal, column: string, isVaried: boolean): Texts {
  const tally = raw(isVaried ? '1 AS size, key' : 'count(*) AS size, max(key) AS key');
  const query = sql`
    SELECT ${signal} AS signal, source_id, ${raw(column)} AS text, ${tally}
    FROM ${rowsOf(scope, signal)} ${raw(isVaried ? '' : 'GROUP BY source_id, text')}`;
  return { query, isVaried };
}

/** Those of records, then those of resources. A sample decides only how a column is read, never what is found. */
export async function attributeTexts(scope: Scope): Promise<Texts[]> {
  const variety = join(ATTRIBUTE_TEXT_COLUMNS.map((column) => raw(`count(DISTINCT ${column}) * 2 > count(*)`)));
  const samples = SIGNALS.map(
    (signal) => sql`
      SELECT ${signal} AS signal, [${variety}] AS varied FROM (
        (SELECT * FROM ${TABLES[signal]} LIMIT ${FIRST_ROWS}) UNION ALL SELECT * FROM ${TABLES[signal]} TABLESAMPLE 2% (system)
      ) HAVING count(*) > 0`,
  );
  const tables = await scope.database.all<{ signal: Signal; varied: boolean[] }>(join(samples, ' UNION ALL '));
  const ofResources = sql`
    SELECT signal, source_id, ${raw(ATTRIBUTE_TEXT_COLUMNS.join(' || '))} AS text, size, key FROM (${sentBySource(scope)}) JOIN sources ON id = source_id`;
  return [
    ...tables.flatMap(({ signal, varied }) =>
      ATTRIBUTE_TEXT_COLUMNS.map((column, index) => textsOf(scope, signal, column, varied[index] ?? false)),
    ),
    { query: ofResources, isVaried: false, isOfResources: true },
  ];
}
