/** The verbs of Go's fmt.Sprintf that suit telemetry. As in Go, a misuse shows in the result and is no error. */
import { toHex } from '../../../../otlp/bytes';
import { toText, type OttlValue } from '../values';
import { define, list, text, type Functions } from './define';

const VERB = /%([-+0 #]*)(?:\[(\d+)\])?(\d{0,4})(?:\.(\d{0,2}))?(.)/gs;
const RADIXES: Record<string, number> = { d: 10, v: 10, b: 2, o: 8, x: 16 };
const GO_TYPES: Record<string, string> = { string: 'string', bigint: 'int64', number: 'float64', boolean: 'bool' };

function plain(value: OttlValue): string {
  return Array.isArray(value) ? `[${value.map(plain).join(' ')}]` : (toText(value) ?? '<nil>');
}

const typed = (value: OttlValue): string =>
  value === null ? '<nil>' : `${GO_TYPES[typeof value] ?? 'value'}=${plain(value)}`;

function formatDouble(value: number, verb: string, precision: number | undefined): string | undefined {
  if (verb === 'f') return value.toFixed(precision ?? 6);
  if (verb === 'e') return value.toExponential(precision ?? 6).replace(/e([-+])(\d)$/, 'e$10$2');
  if (verb === 'g' || verb === 'v') return String(precision ? Number(value.toPrecision(precision)) : value);
  return undefined;
}

function formatValue(value: OttlValue, verb: string, precision: number | undefined): string | undefined {
  if (verb === 'X' || verb === 'E') return formatValue(value, verb.toLowerCase(), precision)?.toUpperCase();
  if (typeof value === 'bigint') return verb in RADIXES ? value.toString(RADIXES[verb]) : undefined;
  if (typeof value === 'number') return formatDouble(value, verb, precision);
  if (typeof value === 'boolean') return verb === 't' || verb === 'v' ? String(value) : undefined;
  if (verb === 'v' || (verb === 's' && value !== null)) return [...plain(value)].slice(0, precision).join('');
  if (verb === 'x' && value instanceof Uint8Array) return toHex(value);
  if (typeof value !== 'string') return undefined;
  if (verb === 'q') return JSON.stringify(value);
  return verb === 'x' ? toHex(Buffer.from(value)) : undefined;
}

function align(body: string, flags: string, width: number, isNumber: boolean): string {
  const signed = isNumber && flags.includes('+') && !body.startsWith('-') ? `+${body}` : body;
  if (flags.includes('-')) return signed.padEnd(width);
  if (!flags.includes('0')) return signed.padStart(width);
  const sign = isNumber && /^[-+]/.test(signed) ? signed.charAt(0) : '';
  return sign + signed.slice(sign.length).padStart(width - sign.length, '0');
}

function sprintf(format: string, values: OttlValue[]): string {
  let next = 0;
  let isReordered = false;
  const result = format.replace(VERB, (_, ...groups: (string | undefined)[]) => {
    const [flags = '', position, width, precision, verb = ''] = groups;
    if (verb === '%') return '%';
    if (position) [next, isReordered] = [Number(position) - 1, true];
    const value = values[next++];
    if (value === undefined) return `%!${verb}(MISSING)`;
    const body = formatValue(value, verb, precision === undefined ? undefined : Number(precision));
    if (body === undefined) return `%!${verb}(${typed(value)})`;
    return align(body, flags, Number(width), typeof value === 'bigint' || typeof value === 'number');
  });
  const extra = isReordered ? [] : values.slice(next);
  return extra.length > 0 ? `${result}%!(EXTRA ${extra.map(typed).join(', ')})` : result;
}

export const formatConverters: Functions = { Format: define([text('format'), list('vals')], sprintf) };
