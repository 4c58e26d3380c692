/** Which parts of a log record make it a duplicate. A path begins with `body` or `attributes`. */
import { getAttribute, removeAttributes } from '../../../otlp/attributes';
import type { LogRecord, Value } from '../../../otlp/model';
import { isValueMap } from '../../../otlp/values';
import { attributesIdentity, valueIdentity } from '../../component/identity';
import { collectorText } from '../../../otlp/collector-text';

function valueAt({ body, attributes }: LogRecord, [root, ...keys]: string[]): Value | undefined {
  let value: Value | undefined = root === 'body' ? body : { entries: attributes };
  for (const key of keys) value = isValueMap(value) ? getAttribute(value.entries, key) : undefined;
  return value;
}

export function removeField(log: LogRecord, path: string[]): void {
  if (path.length === 1) return void (log.attributes = []);
  const holder = valueAt(log, path.slice(0, -1));
  if (isValueMap(holder)) removeAttributes(holder.entries, ({ key }) => key === path.at(-1));
}

/** A record that has none of the included fields is compared whole. */
export function logIdentity(log: LogRecord, included: string[][]): string {
  const values = included.map((path) => valueAt(log, path)).filter((value) => value !== undefined);
  if (values.length > 0) return JSON.stringify(values.map(collectorText));
  return attributesIdentity(log.attributes) + valueIdentity([log.body, log.severityNumber, log.severityText]);
}
