/** A scope has no columns, so SQL reads it from the protobuf in `sources.data`. */
import { raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { enterField, skipField, stringField } from './protobuf-sql';

const MESSAGE = raw('message');

/** As `encodeSource` writes it: into the resource group, past the resource, into the scope group, into the scope. */
const SCOPES = [enterField, skipField, enterField, enterField].reduce<Sql>(
  (rows, step) => sql`SELECT id, ${step(MESSAGE)} AS message FROM (${rows})`,
  sql`SELECT id, hex(data) AS message FROM sources`,
);

/** A table of each source's `id` and `scope`. An empty name is not written, and then another field comes first. */
export const SCOPE_NAMES = sql`(
  SELECT id, CASE WHEN starts_with(message, '0A') THEN ${stringField(MESSAGE)} ELSE '' END AS scope
  FROM (${SCOPES}))`;

/** The `id` and `version` of the sources whose scope has one. */
export const SCOPE_VERSIONS = sql`(
  SELECT id, ${stringField(MESSAGE)} AS version
  FROM (SELECT id, CASE WHEN starts_with(message, '0A') THEN ${skipField(MESSAGE)} ELSE message END AS message FROM (${SCOPES}))
  WHERE starts_with(message, '12'))`;
