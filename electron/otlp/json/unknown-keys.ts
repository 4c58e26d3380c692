/** OTLP has readers ignore unknown keys. That turns a misspelt or foreign document into an empty success, unless found. */
import type { PartialSuccess } from '../ids';
import { MAX_RECORDS, tooManyParts } from '../limits';
import type { Signal } from '../model';
import { EARLY_LOGS_KEY, ENVELOPE_KEYS, METRIC_DATA_KEYS } from './envelope';
import { isJsonObject, snakeCase } from './json-fields';

const MOST_NAMED_KEYS = 4;

/** One level of a request: the keys that lead down from it, and the others that it may have. */
interface Level {
  children: string[];
  known: Set<string>;
  /** Said to be expected, when the level has no children. */
  expected: string;
}

const spellings = (keys: string[]): string[] => [...new Set(keys.flatMap((key) => [key, snakeCase(key)]))];

function level(children: string[], others: string, expected = `"${children[0]}"`): Level {
  return { children: spellings(children), known: new Set(spellings([...children, ...others.split(' ')])), expected };
}

const SPAN = level(
  [],
  'traceId spanId parentSpanId traceState flags name kind startTimeUnixNano endTimeUnixNano attributes events links status',
  '"traceId", "spanId" and "name"',
);
const LOG = level(
  [],
  'timeUnixNano observedTimeUnixNano severityNumber severityText body attributes droppedAttributesCount flags traceId spanId eventName',
  '"body", "severityText" or "timeUnixNano"',
);
const METRIC = level(
  METRIC_DATA_KEYS.map(([key]) => key),
  'name description unit metadata',
  '"gauge", "sum" or "histogram"',
);
const METRIC_DATA = level(['dataPoints'], 'aggregationTemporality isMonotonic');
const POINT = level(
  [],
  'attributes labels startTimeUnixNano timeUnixNano flags asInt asDouble value count sum min max bucketCounts explicitBounds scale zeroCount zeroThreshold positive negative quantileValues exemplars',
  '"timeUnixNano" and a value',
);

function levelsOf(signal: Signal, ...belowScope: Level[]): Level[] {
  const { resources, scopes, libraries, items } = ENVELOPE_KEYS[signal];
  return [
    level([resources], ''),
    level([scopes, libraries], 'resource schemaUrl'),
    level(signal === 'logs' ? [items, EARLY_LOGS_KEY] : [items], 'scope instrumentationLibrary schemaUrl'),
    ...belowScope,
  ];
}

const LEVELS: Record<Signal, Level[]> = {
  traces: levelsOf('traces', SPAN),
  logs: levelsOf('logs', LOG),
  metrics: levelsOf('metrics', METRIC, METRIC_DATA, POINT),
};

export function describeKeys(keys: string[]): string {
  const named = keys.slice(0, MOST_NAMED_KEYS).map((key) => JSON.stringify(key.slice(0, 40).toWellFormed()));
  return named.join(', ') + (keys.length > MOST_NAMED_KEYS ? ' and more' : '');
}

/**
 * Finds the objects that have unknown keys in place of their content. Records with no known key at all are removed
 * from the document, since they would be stored blank. Values of a wrong type are left for the reader to refuse.
 */
export function removeUnknownKeys(signal: Signal, document: unknown): PartialSuccess | undefined {
  const levels = LEVELS[signal];
  const path: string[] = [];
  let listed = 0;
  let found: PartialSuccess | undefined;

  /** False for a record that is to be removed. */
  function visit(object: unknown): boolean {
    const current = levels[path.length];
    if (!current || !isJsonObject(object)) return true;
    const { children, known, expected } = current;
    const isRecord = children.length === 0;
    if (isRecord) for (const key in object) if (known.has(key)) return true;
    if (children.filter((key) => visitChildren(object, key)).length > 0) return true;
    const unknown = Object.keys(object).filter((key) => !known.has(key));
    if (unknown.length === 0) return true;
    const place = path.length === 0 ? 'at the top' : `in ${path.join('.')}`;
    found ??= { rejected: 0, message: `expected ${expected} ${place}, but found ${describeKeys(unknown)}` };
    if (isRecord) found.rejected++;
    return !isRecord;
  }

  /** False when there are none. */
  function visitChildren(object: Record<string, unknown>, key: string): boolean {
    const child = object[key];
    if (child === undefined || child === null || (Array.isArray(child) && child.length === 0)) return false;
    path.push(key);
    if (!Array.isArray(child)) visit(child);
    // Filtering makes a copy, and the reader has not yet checked the size.
    else if ((listed += child.length) > MAX_RECORDS) throw tooManyParts();
    else object[key] = child.filter(visit);
    path.pop();
    return true;
  }

  visit(document);
  return found;
}
