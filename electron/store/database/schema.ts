import { ATTRIBUTE_COLUMNS_DDL } from './attribute-columns';

/** Raise this with any change that an earlier release could not read, and keep reading the earlier versions. */
export const FORMAT_VERSION = 1;

/** The number of the last journal entry of each commit that loaded some. Files of the first releases lack it. */
export const JOURNAL_MARKS = 'CREATE TABLE IF NOT EXISTS journal_marks (number BIGINT);';

/**
 * Columns hold what queries need; `rest` and `data` hold everything else as OTLP protobuf, so nothing is lost.
 * `key` counts arrivals. `time` is always usable, where the record's own may be 0. The *-rows files write and read
 * these tables, by column order.
 */
export const SCHEMA = `
  CREATE TABLE format AS SELECT ${FORMAT_VERSION} AS version;
  ${JOURNAL_MARKS}

  -- One row for each combination of pipeline, resource and scope. The attributes are the resource's.
  CREATE TABLE sources (id INTEGER, pipeline VARCHAR, service VARCHAR, ${ATTRIBUTE_COLUMNS_DDL}, data BLOB);

  CREATE TABLE spans (
    key BIGINT, source_id INTEGER, trace_id UHUGEINT, span_id UBIGINT, parent_span_id UBIGINT,
    name VARCHAR, kind INTEGER, status INTEGER, flags UINTEGER, time UBIGINT, duration UBIGINT,
    ${ATTRIBUTE_COLUMNS_DDL}, rest_text VARCHAR, rest BLOB
  );

  CREATE TABLE logs (
    key BIGINT, source_id INTEGER, trace_id UHUGEINT, span_id UBIGINT, time UBIGINT, severity INTEGER,
    record_time UBIGINT, observed_time UBIGINT, severity_number INTEGER, severity_text VARCHAR, flags UINTEGER,
    name VARCHAR, body VARCHAR, ${ATTRIBUTE_COLUMNS_DDL}, rest BLOB
  );

  -- One row for each metric of each source. Its data is the metric without points.
  CREATE TABLE metrics (
    id INTEGER, source_id INTEGER, name VARCHAR, unit VARCHAR, description VARCHAR, type VARCHAR,
    temporality INTEGER, is_monotonic BOOLEAN, data BLOB
  );

  -- The value is a number point's, and NULL for other types. The data is the point without its attributes.
  CREATE TABLE points (
    key BIGINT, source_id INTEGER, metric_id INTEGER, time UBIGINT, start_time UBIGINT, value DOUBLE,
    ${ATTRIBUTE_COLUMNS_DDL}, data BLOB
  );
`;
