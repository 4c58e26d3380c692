/** A scope's name has no column, so SQL reads it from the protobuf in `sources.data`, written as hex. */
import { raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';

/** A field's tag, which is one byte here, and its length, a varint. */
const HEAD = raw(`'^..((?:[89A-F].)*..)'`);

/** How many hex digits the first field's content has. */
const CONTENT_LENGTH = sql`2 * list_sum(list_transform(
  regexp_extract_all(regexp_extract(message, ${HEAD}, 1), '..'),
  lambda byte, place: (('0x' || byte)::BIGINT & 127) << (7 * (place - 1))))::BIGINT`;
const AFTER_HEAD = sql`regexp_replace(message, ${HEAD}, '')`;

const ENTER_FIELD = sql`left(${AFTER_HEAD}, ${CONTENT_LENGTH})`;
const SKIP_FIELD = sql`substr(${AFTER_HEAD}, ${CONTENT_LENGTH} + 1)`;

/** As `encodeSource` writes it: into the resource group, past the resource, into the scope group, into the scope. */
const SCOPES = [ENTER_FIELD, SKIP_FIELD, ENTER_FIELD, ENTER_FIELD].reduce<Sql>(
  (rows, step) => sql`SELECT id, ${step} AS message FROM (${rows})`,
  sql`SELECT id, hex(data) AS message FROM sources`,
);

/** A table of each source's `id` and `scope`. An empty name is not written, and then another field comes first. */
export const SCOPE_NAMES = sql`(
  SELECT id, CASE WHEN starts_with(message, '0A') THEN decode(unhex(${ENTER_FIELD})) ELSE '' END AS scope
  FROM (${SCOPES}))`;
