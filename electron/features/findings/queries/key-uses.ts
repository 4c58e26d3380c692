import { CAPTURE_SCOPE } from '../../../formats/console-output/scope';
import { END, KEY, unescapeText, VALUE } from '../../../store/database/attribute-columns';
import { FALSE, join, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSources } from '../../../store/rows/source-rows';
import type { KeyUse } from '../analysis/key-use';
import { attributeTexts } from './attribute-texts';
import type { Texts } from './attribute-texts';
import type { Inquiry, Scope } from './scope';

const MAX_KEY_USES = 50_000;

/** By the stored type and, for protobuf, the first letter of its base64. JavaScript sends a whole double as an int. */
const TYPES: Record<string, KeyUse['type']> = {
  s: 'string',
  i: 'number',
  d: 'number',
  pI: 'number',
  b: 'boolean',
  x: 'bytes',
  pK: 'array',
  pM: 'map',
};

/** A text's keys and types, without its values. The delimiters are written out: a parameter slows a lambda threefold. */
const SHAPE = raw(`hash([string_split(piece, '${VALUE}')[1] FOR piece IN string_split(text, '${END}')])`);

function oneOfEachShape({ query, isVaried }: Texts): Sql {
  if (!isVaried) return query;
  return sql`
    SELECT any_value(signal) AS signal, source_id, any_value(text) AS text, count(*) AS size, max(key) AS key FROM (${query})
    GROUP BY source_id, ${SHAPE}`;
}

type Row = Pick<KeyUse, 'service' | 'signal' | 'attribute' | 'count' | 'key'> & {
  type: string;
  source_id: number;
  of_resource: boolean;
};

async function usesBySource(scope: Scope): Promise<Sql> {
  const shapes = (await attributeTexts(scope)).map(
    (each) => sql`SELECT *, ${each.isOfResources ? TRUE : FALSE} AS of_resource FROM (${oneOfEachShape(each)})`,
  );
  return sql`
    WITH entries AS (SELECT *, unnest(string_split(text, ${KEY})) AS entry FROM (${join(shapes, ' UNION ALL ')}))
    SELECT source_id, of_resource, signal, split_part(entry, ${VALUE}, 1) AS attribute,
      left(split_part(entry, ${END}, 2), 2) AS type, sum(size)::DOUBLE AS size, max(key) AS key
    FROM entries WHERE contains(entry, ${VALUE}) GROUP BY ALL`;
}

/** What `spanlight exec` made of a program's output is left out: the user did not choose those keys or types. */
export async function readKeyUses(inquiry: Inquiry): Promise<KeyUse[]> {
  const { database } = inquiry;
  const rows = await inquiry.summarise<Row>({
    name: 'key uses',
    partial: usesBySource,
    merge: (uses) =>
      database.all(sql`
        SELECT service, source_id, of_resource, signal, attribute, type, sum(size) AS count, max(key)::DOUBLE AS key
        FROM (${uses}) JOIN ${SOURCES} ON id = source_id
        GROUP BY ALL ORDER BY count DESC, key DESC, attribute, type, of_resource LIMIT ${MAX_KEY_USES}`),
  });
  const sourceOf = await readSources(
    database,
    rows.map((row) => row.source_id),
  );
  return rows.flatMap(({ source_id, of_resource, ...row }) => {
    const { scope } = sourceOf(source_id);
    if (scope.name === CAPTURE_SCOPE) return [];
    const [library, libraryVersion] = of_resource ? ['', ''] : [scope.name, scope.version];
    return {
      ...row,
      library,
      libraryVersion,
      attribute: unescapeText(row.attribute),
      type: TYPES[row.type] ?? 'empty',
    };
  });
}
