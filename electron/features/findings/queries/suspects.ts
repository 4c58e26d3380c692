import { END, KEY, unescapeText, VALUE } from '../../../store/database/attribute-columns';
import { join, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { HAS_MESSAGE, SENT_BODY } from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';
import type { Suspects } from '../analysis/rules/secret-in-telemetry';
import { NO_SECRET, SECRET_PATTERNS, sourceOf } from '../analysis/secret-patterns';
import type { SecretPattern } from '../analysis/secret-patterns';
import { textsOf } from './attribute-texts';
import type { Texts } from './attribute-texts';
import { MAX_GROUPS, rowsOf } from './scope';
import type { Inquiry, Scope } from './scope';

const SAMPLES = 20;
const LONGEST_LEAD = 2000;

/** One pass with this spares nearly every text the patterns themselves. */
const ANY_PATTERN = `(?i)${SECRET_PATTERNS.map((pattern) => (pattern.keyEnd ? `(?:${pattern.keyEnd})${VALUE}` : sourceOf(pattern))).join('|')}`;
const isSuspect = (text: Sql): Sql => sql`regexp_matches(${text}, ${ANY_PATTERN})`;
/** Written out, since a parameter in a lambda is compiled anew for each row. */
const STAND_IN = raw(`'(?i)${NO_SECRET.replaceAll("'", "''")}'`);
const TEXT = sql`text`;

function inAttributes(texts: Texts[]): Sql {
  // Kept apart from its source, or DuckDB would test each record before it groups the equal texts.
  const suspect = texts.map(({ query, isVaried }) =>
    isVaried
      ? sql`SELECT * FROM (${query}) WHERE ${isSuspect(TEXT)}`
      : sql`SELECT * FROM (${query}) WHERE ${isSuspect(sql`CASE WHEN size > 0 THEN text END`)}`,
  );
  return sql`
    SELECT signal, source_id, 'attribute' AS place, split_part(entry, ${VALUE}, 1) AS attribute,
      ends_with(entry, ${`${END}s`}) AS is_text, split_part(split_part(entry, ${VALUE}, 2), ${END}, 1) AS text, size, key
    FROM (SELECT *, unnest(string_split(text, ${KEY})) AS entry FROM (${join(suspect, ' UNION ALL ')}))
    WHERE ${isSuspect(sql`entry`)}`;
}

function elsewhere(scope: Scope): Sql[] {
  return [
    sql`SELECT 'logs', source_id, 'body', '', rest IS NULL OR ${HAS_MESSAGE}, ${SENT_BODY}, 1, key
      FROM ${rowsOf(scope, 'logs')} AND ${isSuspect(sql`body`)}`,
    sql`SELECT 'traces', source_id, 'events', '', TRUE, rest_text, 1, key FROM ${rowsOf(scope, 'traces')} AND ${isSuspect(sql`rest_text`)}`,
    sql`SELECT signal, source_id, 'name', '', TRUE, text, size, key FROM (${textsOf(scope, 'traces', 'name', false).query})
      WHERE ${isSuspect(sql`CASE WHEN size > 0 THEN text END`)}`,
  ];
}

function matching(pattern: SecretPattern, index: number): Sql {
  const source = `(?i)${sourceOf(pattern)}`;
  const hasKey = pattern.keyEnd ? sql`regexp_matches(attribute, ${`(?i)(?:${pattern.keyEnd})$`})` : TRUE;
  return sql`
    SELECT *, ${index} AS pattern,
      [found FOR found IN regexp_extract_all(text, ${source}, 1) IF NOT regexp_matches(found, ${STAND_IN})][1] AS secret
    FROM texts WHERE ${hasKey} AND regexp_matches(text, ${source})`;
}

/** A row for each distinct text and each pattern that it matches. */
const secretsIn = (scope: Scope, texts: Texts[]): Sql => sql`
  WITH texts AS MATERIALIZED (
    SELECT signal, source_id, place, attribute, is_text, text, sum(size)::DOUBLE AS size, max(key) AS key
    FROM (${join([inAttributes(texts), ...elsewhere(scope)], ' UNION ALL ')}) GROUP BY ALL
  )
  SELECT * EXCLUDE (text, secret), hash(text) AS spelling, left(secret, 32) AS secret,
    right(left(text, instr(text, secret) - 1), ${LONGEST_LEAD}) AS lead
  FROM (${join(SECRET_PATTERNS.map(matching), ' UNION ALL ')}) WHERE secret IS NOT NULL`;

export async function readSuspects(inquiry: Inquiry, textsIn: (scope: Scope) => Promise<Texts[]>): Promise<Suspects[]> {
  const rows = await inquiry.summarise<Omit<Suspects, 'pattern'> & { pattern: number }>({
    name: 'suspects',
    partial: async (scope) => secretsIn(scope, await textsIn(scope)),
    merge: (secrets) =>
      inquiry.database.all(sql`
        SELECT service, signal, place, attribute, is_text AS "isText", pattern, sum(size) AS count,
          arg_max({key: key::DOUBLE, secret: secret, count: size, lead: lead}, key, ${SAMPLES}) AS samples
        FROM (SELECT * EXCLUDE (size, key), sum(size) AS size, max(key) AS key FROM (${secrets}) GROUP BY ALL)
        JOIN ${SOURCES} ON id = source_id
        GROUP BY ALL ORDER BY pattern, count DESC, 1, 2, 3, 4, 5 LIMIT ${MAX_GROUPS}`),
  });
  return rows.flatMap((row) => {
    const pattern = SECRET_PATTERNS[row.pattern];
    return pattern ? [{ ...row, pattern, attribute: unescapeText(row.attribute) }] : [];
  });
}
