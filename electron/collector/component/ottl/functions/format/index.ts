/** Go's fmt.Sprintf. As in Go, a misuse shows in the result and is no error. */
import { Duration, Id, Time, toText, type OttlValue } from '../../values';
import { bracketed, define, fixedText, list, type Functions } from '../define';
import { formatDouble } from './doubles';
import { durationText } from '../time/duration';
import { TimeLayout } from '../time/layout';

const DIRECTIVE = /%([-+0 #]*)(?:\[(\d+)\])?(\*|\d{0,4})(?:\.(\*|\d{0,2}))?(?:\[(\d+)\])?(.|$)/gsu;
const MAX_WIDTH = 9999;
const RADIXES: Record<string, [radix: number, prefix: string]> = {
  d: [10, ''],
  v: [10, ''],
  b: [2, '0b'],
  o: [8, '0'],
  x: [16, '0x'],
  X: [16, '0x'],
};
const GO_TYPES: Record<string, string> = { string: 'string', bigint: 'int64', number: 'float64', boolean: 'bool' };
const SHORT_ESCAPES: Record<string, string> = {
  '\x07': 'a',
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\v': 'v',
};

interface Style {
  flags: string;
  width: number;
  precision: number | undefined;
}

const PLAIN: Style = { flags: '', width: 0, precision: undefined };

function typeOf(value: OttlValue): string {
  if (value instanceof Uint8Array) return '[]uint8';
  return value === null ? '<nil>' : (GO_TYPES[typeof value] ?? '[]interface {}');
}

function pad(body: string, { flags, width }: Style, fill = flags.includes('0') ? '0' : ' '): string {
  if (width === 0) return body;
  const room = Math.max(0, width - [...body].length);
  return flags.includes('-') ? body + ' '.repeat(room) : fill.repeat(room) + body;
}

/** Zeros go between the sign and the digits. */
function padNumber(written: string, style: Style): string {
  const { flags, width } = style;
  const sign = /^[-+]/.exec(written)?.[0] ?? ['+', ' '].find((flag) => flags.includes(flag)) ?? '';
  const digits = written.replace(/^[-+]/, '');
  const hasZeros = flags.includes('0') && !flags.includes('-') && /^\d/.test(digits);
  return pad(sign + (hasZeros ? digits.padStart(width - sign.length, '0') : digits), style, ' ');
}

function quote(text: string, mark = '"'): string {
  const escaped = text.replace(/(?! )[\p{C}\p{Z}]|["'\\]/gu, (character) => {
    if (/["'\\]/.test(character)) return character === mark || character === '\\' ? `\\${character}` : character;
    const code = character.codePointAt(0) ?? 0;
    const [letter, size] = code < 0x80 ? ['x', 2] : code <= 0xffff ? ['u', 4] : ['U', 8];
    return `\\${SHORT_ESCAPES[character] ?? letter + code.toString(16).padStart(size, '0')}`;
  });
  return mark + escaped + mark;
}

function formatInt(value: bigint, verb: string, style: Style): string | undefined {
  if (verb === 'U') return pad(`U+${BigInt.asUintN(64, value).toString(16).toUpperCase().padStart(4, '0')}`, style);
  if (verb === 'c' || verb === 'q') {
    const character = String.fromCodePoint(value >= 0n && value <= 0x10ffffn ? Number(value) : 0xfffd).toWellFormed();
    return pad(verb === 'c' ? character : quote(character, "'"), style);
  }
  const [radix, prefix] = RADIXES[verb] ?? [];
  if (!radix) return undefined;
  const digits = (value < 0n ? -value : value).toString(radix).padStart(style.precision ?? 0, '0');
  const written = (value < 0n ? '-' : '') + (style.flags.includes('#') ? prefix : '') + digits;
  const flags = style.precision === undefined ? style.flags : style.flags.replaceAll('0', '');
  return padNumber(verb === 'X' ? written.toUpperCase() : written, { ...style, flags });
}

function formatText(value: string | Uint8Array, verb: string, style: Style): string | undefined {
  const { flags, precision } = style;
  if (typeof value === 'string' && verb === 's' && precision === undefined) return pad(value, style);
  const bytes = Buffer.from(value);
  if (verb === 'x' || verb === 'X') {
    const pairs = bytes.subarray(0, precision).toString('hex').match(/../g) ?? [];
    const hex = (flags.includes('#') ? '0x' : '') + pairs.join(flags.includes(' ') ? ' ' : '');
    return pad(verb === 'X' ? hex.toUpperCase() : hex, style);
  }
  const text = [...bytes.toString()].slice(0, precision).join('');
  if (verb === 'q' || (verb === 'v' && flags.includes('#'))) return pad(quote(text), style);
  return verb === 's' || verb === 'v' ? pad(text, style) : undefined;
}

let timeLayout: TimeLayout | undefined;

/** Undefined if the verb does not suit the value. */
function formatValue(value: OttlValue, verb: string, style: Style): string | undefined {
  const each = (items: OttlValue[], type?: string): string =>
    `[${items.map((item) => formatOrComplain(item, verb, style, type)).join(' ')}]`;
  if (value === null) return verb === 'v' ? pad('<nil>', style) : undefined;
  if (typeof value === 'bigint') return formatInt(value, verb, style);
  if (typeof value === 'boolean') return verb === 't' || verb === 'v' ? pad(String(value), style) : undefined;
  if (typeof value === 'string') return formatText(value, verb, style);
  if (typeof value === 'number') {
    const written = formatDouble(value, verb, style.precision);
    return written && padNumber(written, style);
  }
  if (Array.isArray(value)) return each(value);
  const takesText = 'vsqxX'.includes(verb);
  if (value instanceof Uint8Array) {
    return takesText && verb !== 'v' ? formatText(value, verb, style) : each([...value].map(BigInt), 'uint8');
  }
  if (value instanceof Id) {
    return takesText
      ? formatText(value.hex.replace(/^0+$/, ''), verb, style)
      : each([...Buffer.from(value.hex, 'hex')].map(BigInt));
  }
  if (value instanceof Duration)
    return takesText ? formatText(durationText(value), verb, style) : formatInt(value.nanos, verb, style);
  if (value instanceof Time)
    return formatText(
      (timeLayout ??= new TimeLayout('%F %T.%s %j %Z')).format(value).replace(/( [-+]\d\d):/, '$1'),
      verb,
      style,
    );
  // The Collector prints a map as the addresses where it lies in memory.
  return formatText(toText(value) ?? '', verb, style);
}

const typed = (value: OttlValue, style: Style, type = typeOf(value)): string =>
  value === null ? type : `${type}=${formatValue(value, 'v', style)}`;

function formatOrComplain(value: OttlValue, verb: string, style: Style, type?: string): string {
  return formatValue(value, verb, style) ?? `%!${verb}(${typed(value, style, type)})`;
}

export function sprintf(format: string, values: OttlValue[]): string {
  let next = 0;
  let isReordered = false;
  const sizeOf = (written: string): number =>
    Math.min(Number(written === '*' ? values[next++] : written) || 0, MAX_WIDTH);
  const result = format.replace(DIRECTIVE, (_, ...groups: (string | undefined)[]) => {
    const [flags = '', early, width = '', precision, late, verb = ''] = groups;
    if (verb === '%') return '%';
    if (verb === '') return '%!(NOVERB)';
    const position = late ?? early;
    if (position) [next, isReordered] = [Number(position) - 1, true];
    const style = {
      flags: verb === 'v' ? flags.replaceAll('+', '') : flags,
      width: sizeOf(width),
      precision: precision === undefined ? undefined : Math.min(Math.max(sizeOf(precision), 0), 99),
    };
    const value = values[next++];
    if (value === undefined) return `%!${verb}(${position ? 'BADINDEX' : 'MISSING'})`;
    return verb === 'T' ? pad(typeOf(value), style) : formatOrComplain(value, verb, style);
  });
  const extra = isReordered ? [] : values.slice(next);
  return extra.length > 0 ? `${result}%!(EXTRA ${extra.map((value) => typed(value, PLAIN)).join(', ')})` : result;
}

export const formatConverters: Functions = { Format: define([fixedText('format'), bracketed(list('vals'))], sprintf) };
