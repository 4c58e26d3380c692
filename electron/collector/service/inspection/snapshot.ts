/** A record as a flat list of named texts, small enough to keep and easy to compare. */
import { createHash } from 'node:crypto';
import { serviceName } from '../../../otlp/attributes';
import { SPAN_KINDS, STATUS_CODES, TEMPORALITIES } from '../../../otlp/model';
import type { Attribute, Metric, Value } from '../../../otlp/model';
import { valueJson, valueText } from '../../../otlp/values';
import type { Located } from './records';

const MAX_TEXT_LENGTH = 500;
const MAX_FIELDS = 300;
const ENUM_NAMES: Record<string, readonly string[] | undefined> = {
  kind: SPAN_KINDS,
  statusCode: STATUS_CODES,
  temporality: TEMPORALITIES,
};

export interface Snapshot {
  /** The span's or metric's name, or the log's body. */
  title: string;
  service: string;
  traceId: string;
  /** By path, such as `resource.attributes["host.name"]`. Fields at their default are left out. */
  fields: Map<string, string>;
}

export interface FieldChange {
  path: string;
  before?: string;
  after?: string;
}

/** The digest shows a change past the cut. Joining makes a new string, where a slice would keep the long one alive. */
function cut(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH) return text;
  const digest = createHash('sha1').update(text).digest('hex').slice(0, 6);
  return [text.slice(0, MAX_TEXT_LENGTH), `… (${text.length} characters, ${digest})`].join('');
}

function valueLabel(value: Value): string {
  return typeof value === 'number' && Number.isInteger(value) ? value.toFixed(1) : valueJson(value);
}

function addFields(fields: Map<string, string>, prefix: string, part: object): void {
  const add = (path: string, text: string): void => {
    if (fields.size < MAX_FIELDS) fields.set(cut(prefix + path), cut(text));
  };
  for (const [name, value] of Object.entries(part) as [string, unknown][]) {
    if (name === 'attributes' || name === 'filteredAttributes' || name === 'metadata') {
      for (const each of value as Attribute[]) add(`${name}[${JSON.stringify(each.key)}]`, valueLabel(each.value));
    } else if (name === 'body') {
      if (value !== null) add(name, valueLabel(value as Value));
    } else if (Array.isArray(value)) {
      if (typeof value[0] === 'object')
        value
          .slice(0, MAX_FIELDS)
          .forEach((each: object, index) => addFields(fields, `${prefix}${name}[${index}].`, each));
      else if (value.length > 0) add(name, `[${value.join(', ')}]`);
    } else if (typeof value === 'object') {
      if (value !== null) addFields(fields, `${prefix}${name}.`, value);
    } else if (value || name === 'value') {
      add(name, ENUM_NAMES[name]?.[value as number] ?? valueText(value as Value));
    }
  }
}

function withoutPoints({ data, ...metric }: Metric): object {
  return { ...metric, ...data, points: [] };
}

export function takeSnapshot({ item, metric, resource, scope }: Located): Snapshot {
  const fields = new Map<string, string>();
  if (metric) addFields(fields, 'metric.', withoutPoints(metric));
  addFields(fields, '', item);
  addFields(fields, 'resource.', resource);
  addFields(fields, 'scope.', scope);
  const title = metric?.name ?? ('name' in item ? item.name : 'body' in item ? valueText(item.body) : '');
  return {
    title: cut(title),
    service: cut(serviceName(resource)),
    traceId: 'traceId' in item ? item.traceId : '',
    fields,
  };
}

export function changesBetween(before: Snapshot, after: Snapshot): FieldChange[] {
  return [...new Set([...before.fields.keys(), ...after.fields.keys()])]
    .map((path) => ({ path, before: before.fields.get(path), after: after.fields.get(path) }))
    .filter((change) => change.before !== change.after);
}
