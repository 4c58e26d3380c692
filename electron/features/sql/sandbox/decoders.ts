/** SQL functions for what is stored as protobuf. Each gives JSON, with numbers as text so that they stay exact. */
import { BLOB, DuckDBScalarFunction, VARCHAR } from '@duckdb/node-api';
import type { DuckDBBlobValue, DuckDBConnection, DuckDBType, DuckDBValue } from '@duckdb/node-api';
import { renderTemplate } from '../../../formats/log-text/message-template';
import { stripTerminalCodes } from '../../../formats/log-text/terminal-codes';
import type { Attribute, MetricType, Point } from '../../../otlp/model';
import { readRequest } from '../../../otlp/protobuf/read-common';
import { readSpan } from '../../../otlp/protobuf/read-span';
import { WireReader } from '../../../otlp/protobuf/wire-reader';
import { valueText } from '../../../otlp/values';
import { readAttributes } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import { decodePoint } from '../../../store/rows/metric-rows';

const bytesOf = (value: DuckDBValue | undefined): Uint8Array => (value as DuckDBBlobValue).bytes;
const spanOf = (rest: DuckDBValue | undefined): ReturnType<typeof readSpan> => readSpan(new WireReader(bytesOf(rest)));

const json = (value: unknown): string =>
  JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'bigint' || typeof part === 'number' ? String(part) : part,
  );

const textMap = (attributes: Attribute[]): Record<string, string> =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, valueText(value)]));

const isoTime = (nanos: bigint): string =>
  new Date(Number(nanos / 1_000_000n))
    .toISOString()
    .replace('Z', `${String((nanos / 1000n) % 1000n).padStart(3, '0')}Z`);

function pointFields(point: Point): object {
  if ('value' in point) return { int_value: typeof point.value === 'bigint' ? point.value : null };
  const { count, sum } = point;
  if ('quantiles' in point) return { count, sum, quantiles: point.quantiles };
  const totals = { count, sum, min: point.min, max: point.max };
  if ('explicitBounds' in point) {
    return { ...totals, bucket_bounds: point.explicitBounds, bucket_counts: point.bucketCounts };
  }
  const { scale, zeroCount, positive, negative } = point;
  return {
    ...totals,
    exponential_buckets: {
      scale,
      zero_count: zeroCount,
      positive_offset: positive.offset,
      positive_counts: positive.bucketCounts,
      negative_offset: negative.offset,
      negative_counts: negative.bucketCounts,
    },
  };
}

const DECODERS: Record<string, [DuckDBType[], (...values: DuckDBValue[]) => string | undefined]> = {
  decode_status_message: [[BLOB], (rest) => spanOf(rest).statusMessage],
  decode_events: [
    [BLOB],
    (rest) =>
      json(
        spanOf(rest).events.map(({ time, name, attributes }) => ({
          time: time ? isoTime(time) : null,
          name,
          attributes: textMap(attributes),
        })),
      ),
  ],
  decode_links: [
    [BLOB],
    (rest) =>
      json(
        spanOf(rest).links.map(({ traceId, spanId, attributes }) => ({
          trace_id: traceId,
          span_id: spanId,
          attributes: textMap(attributes),
        })),
      ),
  ],
  decode_point: [[VARCHAR, BLOB], (type, data) => json(pointFields(decodePoint(type as MetricType, bytesOf(data))))],
  decode_scope: [[BLOB], (data) => readRequest(new WireReader(bytesOf(data)), () => null)[0]?.scopes[0]?.scope.name],
  fill_template: [
    [VARCHAR],
    (template) => {
      const row = JSON.parse(template as string) as AttributeColumns & { body: string };
      const filled = renderTemplate({ body: row.body, attributes: readAttributes(row) });
      return filled && stripTerminalCodes(filled);
    },
  ],
};

export function registerDecoders(connection: DuckDBConnection): void {
  for (const [name, [parameterTypes, decode]] of Object.entries(DECODERS)) {
    const decoder = DuckDBScalarFunction.create({
      name,
      parameterTypes,
      returnType: VARCHAR,
      mainFunction(_, input, output) {
        input.getRows().forEach((row, index) => {
          output.setItem(index, row.includes(null) ? null : (decode(...row) ?? null));
        });
        output.flush();
      },
    });
    connection.registerScalarFunction(decoder);
  }
}
