/** Reads the JSON lines of pino, winston, bunyan, zap, logrus, slog, structlog, Serilog, and loggers like them. */
import { newLogRecord } from '../../otlp/create';
import { isZeroId } from '../../otlp/ids';
import type { LogRecord, Value } from '../../otlp/model';
import { SEVERITY_LEVELS, severityFromText } from '../../otlp/severity';
import { isValueMap, valueText } from '../../otlp/values';
import { parseJsonLine } from '../log-lines/json';

type Fields = Map<string, Value>;

const TIME_KEYS = ['time', 'timestamp', 'ts', '@t', 'Timestamp', '@timestamp'];
const LEVEL_KEYS = ['level', '@l', 'Level', 'severity', 'levelname', 'log.level'];
export const MESSAGE_KEYS = ['msg', 'message', '@m', 'RenderedMessage', 'event'];
const TEMPLATE_KEYS = ['@mt', 'MessageTemplate'];
const TRACE_KEYS = ['trace_id', 'traceId', 'traceID', 'TraceId', '@tr', 'trace.id', 'otelTraceID'];
const SPAN_KEYS = ['span_id', 'spanId', 'spanID', 'SpanId', '@sp', 'span.id', 'otelSpanID'];
const STACK_KEYS = ['stack', 'stacktrace', 'exception', '@x', 'Exception'];
const ERROR_PARTS = { type: ['type', 'name'], message: ['message'], stacktrace: ['stack'] };

/** Levels of winston, zap and structlog that the common names lack. */
const OWN_LEVELS = new Map(Object.entries({ silly: 1, http: 8, dpanic: 19, exception: 17 }));
const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[+-]\d\d:?\d\d)?$/;

const fieldsIn = (value: Value | undefined): Fields =>
  new Map(isValueMap(value) ? value.entries.map((entry) => [entry.key, entry.value]) : []);

/** Removes and returns the first of the fields that `read` understands. Any other stays, as an attribute. */
function take<T>(fields: Fields, keys: string[], read: (value: Value) => T | undefined): T | undefined {
  for (const key of keys) {
    const result = fields.has(key) ? read(fields.get(key) ?? null) : undefined;
    if (result === undefined) continue;
    fields.delete(key);
    return result;
  }
  return undefined;
}

const asText = (value: Value): string | undefined => (typeof value === 'string' ? value : undefined);

const asId =
  (digits: number) =>
  (value: Value): string | undefined =>
    typeof value === 'string' && value.length === digits && /^[\da-f]+$/i.test(value) && !isZeroId(value)
      ? value.toLowerCase()
      : undefined;

/** A number is seconds, milliseconds, microseconds or nanoseconds, going by its size. Text with no zone is local time. */
function asTime(value: Value): bigint | undefined {
  const text = valueText(value);
  const [, whole, decimals = ''] = /^(\d{10}(?:\d{3}){0,3})(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole) return BigInt((whole + decimals).padEnd(19, '0').slice(0, 19));
  const [, day, clock, fraction = '', zone = ''] = DATE_TIME.exec(text) ?? [];
  const ms = Date.parse(`${day}T${clock}${zone}`);
  return ms > 0 && ms < 9e12 ? BigInt(ms) * 1_000_000n + BigInt(fraction.padEnd(9, '0').slice(0, 9)) : undefined;
}

function asSeverity(value: Value): Pick<LogRecord, 'severityText' | 'severityNumber'> | undefined {
  // pino and bunyan count in tens, and slog writes a level between two names as INFO+2.
  const severityText = typeof value === 'bigint' ? SEVERITY_LEVELS[Number(value / 10n) - 1] : asText(value);
  if (severityText === undefined) return undefined;
  const [, name = '', offset = 0] = /^(.*?)([+-]\d\d?)?$/.exec(severityText) ?? [];
  const base = OWN_LEVELS.get(name) ?? severityFromText(name);
  return { severityText, severityNumber: base && Math.min(Math.max(base + Number(offset), 1), 24) };
}

/** Serilog leaves the filling in of `Paid {Amount}` to the reader. */
function fromTemplate(fields: Fields): string | undefined {
  const template = TEMPLATE_KEYS.map((key) => fields.get(key)).find((value) => typeof value === 'string');
  const properties = new Map([...fields, ...fieldsIn(fields.get('Properties'))]);
  return template?.replace(/\{\{|\}\}|\{[@$]?(\w+)(?:[,:][^{}]*)?\}/g, (hole, name?: string) => {
    if (name === undefined) return hole.slice(1);
    return properties.has(name) ? valueText(properties.get(name) ?? null) : hole;
  });
}

/** Moves an error to the attributes that the semantic conventions give it. */
function nameException(fields: Fields): void {
  const stack = take(fields, STACK_KEYS, (value) => (asText(value)?.includes('\n') ? value : undefined));
  if (stack) fields.set('exception.stacktrace', stack);
  const error = fieldsIn(fields.get('err'));
  if (!error.has('stack')) return;
  for (const [part, keys] of Object.entries(ERROR_PARTS)) {
    const text = take(error, keys, asText);
    if (text !== undefined) fields.set(`exception.${part}`, text);
  }
  if (error.size === 0) fields.delete('err');
  else fields.set('err', { entries: Array.from(error, ([key, value]) => ({ key, value })) });
}

/** pino and bunyan add these two to every line. Alone, either may be about something else. */
function nameProcess(fields: Fields): void {
  if (!fields.has('pid') || !fields.has('hostname')) return;
  for (const [key, name] of Object.entries({ pid: 'process.pid', hostname: 'host.name' })) {
    if (fields.has(name)) continue;
    fields.set(name, fields.get(key) ?? null);
    fields.delete(key);
  }
}

function parseFields(line: string): Fields | undefined {
  if (!line.startsWith('{') || !line.endsWith('}')) return undefined;
  try {
    return fieldsIn(parseJsonLine(line, true));
  } catch {
    return undefined;
  }
}

/** Undefined for anything but a JSON object. One with no message keeps the whole line as its body. */
export function recordOfJson(line: string): LogRecord | undefined {
  const fields = parseFields(line);
  if (!fields) return undefined;
  // Serilog's compact format leaves its commonest level out.
  if (fields.has('@t') && !fields.has('@l')) fields.set('@l', 'Information');
  const body = take(fields, MESSAGE_KEYS, (value) => value ?? undefined) ?? fromTemplate(fields) ?? line;
  const record = {
    ...newLogRecord(),
    ...take(fields, LEVEL_KEYS, asSeverity),
    body,
    time: take(fields, TIME_KEYS, asTime) ?? 0n,
    traceId: take(fields, TRACE_KEYS, asId(32)) ?? '',
    spanId: take(fields, SPAN_KEYS, asId(16)) ?? '',
    flags: parseInt(take(fields, ['trace_flags'], (value) => asText(value)?.match(/^[\da-f]{2}$/)?.[0]) ?? '0', 16),
  };
  nameException(fields);
  nameProcess(fields);
  return { ...record, attributes: Array.from(fields, ([key, value]) => ({ key, value })) };
}
