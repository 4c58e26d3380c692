import { ATTRIBUTE_TEXT_COLUMNS, END, unescapeText, VALUE } from '../../../store/database/attribute-columns';
import { raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { entriesOf } from '../../metrics/queries/series';
import { MIN_IDS } from '../analysis/rules/high-cardinality';
import type { Dimension } from '../analysis/rules/high-cardinality';
import { MAX_GROUPS, rowsOf } from './scope';
import type { Inquiry } from './scope';

const SAMPLES = 10;
const COLUMNS = raw(ATTRIBUTE_TEXT_COLUMNS.join(', '));

/** A service's instances are counted together, so that a restart adds no series. */
function dimensionsOf({ database }: Inquiry, spellings: Sql): Promise<Dimension[]> {
  return database.all(sql`
    WITH spelt AS (SELECT metric_id, ${COLUMNS}, max(key) AS key FROM (${spellings}) GROUP BY ALL),
    series AS (
      SELECT service, name AS metric, ${entriesOf('spelt')} AS entries, max(key) AS key
      FROM spelt JOIN metrics ON metrics.id = metric_id JOIN ${SOURCES} ON sources.id = source_id GROUP BY ALL
    ),
    large AS (
      SELECT *, count(*) OVER (PARTITION BY service, metric) AS size FROM series QUALIFY size >= ${MIN_IDS}
    ),
    entries AS (
      SELECT service, metric, size, entry, max(key) AS key FROM (SELECT *, unnest(entries) AS entry FROM large) GROUP BY ALL
    )
    SELECT service, metric, split_part(entry, ${VALUE}, 1) AS attribute, size::DOUBLE AS series,
      count(*)::DOUBLE AS "values", max(key)::DOUBLE AS key,
      arg_max(left(split_part(split_part(entry, ${VALUE}, 2), ${END}, 1), 200), key, ${SAMPLES}) AS samples
    FROM entries GROUP BY ALL HAVING count(*) >= ${MIN_IDS} ORDER BY "values" DESC, 1, 2, 3 LIMIT ${MAX_GROUPS}`);
}

export async function readDimensions(inquiry: Inquiry): Promise<Dimension[]> {
  const rows = await inquiry.summarise({
    name: 'spellings of series',
    partial: (scope) =>
      sql`SELECT metric_id, ${COLUMNS}, max(key) AS key FROM ${rowsOf(scope, 'metrics')} GROUP BY ALL`,
    merge: (spellings) => dimensionsOf(inquiry, spellings),
  });
  return rows.map((row) => ({ ...row, attribute: unescapeText(row.attribute) }));
}
