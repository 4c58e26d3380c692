/** What a service is called. Namesakes in different namespaces are different services, and only then need longer names. */
import { CAPTURE_SCOPE } from '../../formats/console-output/scope';
import { attributeText, hasAttribute } from '../database/attribute-sql';
import { ifAnyRow, sql } from '../database/sql';
import type { Sql } from '../database/sql';

const NAMESPACE = attributeText('service.namespace');

/** Captured output does not know a namespace that the app sets in its code. */
const KNOWN_NAMESPACE = sql`
  CASE WHEN ${NAMESPACE} <> '' OR NOT contains(data::VARCHAR, ${CAPTURE_SCOPE}) THEN ${NAMESPACE} END`;

const HAS_NAMESAKE = sql`min(${KNOWN_NAMESPACE}) OVER same_name <> max(${KNOWN_NAMESPACE}) OVER same_name`;

/** `service.namespace/service.name`, as Prometheus writes it. For a query on the plain `sources` table. */
export const FULL_SERVICE_NAME = sql`concat_ws('/', nullif(${NAMESPACE}, ''), service)`;

/** The rows of `sources`, with `service` as it is shown. `sent_service` is the `service.name` alone. */
export const NAMED_SOURCES = ifAnyRow(
  'sources',
  hasAttribute('service.namespace'),
  sql`
    SELECT * REPLACE (CASE WHEN ${HAS_NAMESAKE} THEN ${FULL_SERVICE_NAME} ELSE service END AS service),
      service AS sent_service
    FROM sources WINDOW same_name AS (PARTITION BY service)`,
  sql`SELECT *, service AS sent_service FROM sources`,
);

/** Stands in for the `sources` table wherever a service's name is read. */
export const SOURCES = sql`(${NAMED_SOURCES}) AS sources`;

/** For a query on `SOURCES`. A name saved before its namesake appeared, as in a pin, stands for them all. */
export const isService = (name: string): Sql =>
  sql`CASE WHEN ${name} IN (SELECT service FROM ${SOURCES}) THEN service ELSE sent_service END = ${name}`;
