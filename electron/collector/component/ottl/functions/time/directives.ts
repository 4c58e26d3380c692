/** The parts of a strftime-style layout, as the Collector reads and writes them through Go's time package. */
import { fail } from '../../error';
import { SECOND, type Time } from '../../values';
import { offsetOf } from './zones';

export interface Calendar {
  year: number;
  month: number;
  day: number;
  weekday: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
}

export type Parsed = Partial<Calendar> & { offset?: number; isAfternoon?: boolean; zoneName?: string };

export interface Directive {
  /** Sticky. As in Go, a part takes all that it can, and gives nothing back for the next. */
  pattern: RegExp;
  read?(text: string): Parsed;
  write(calendar: Calendar, time: Time): string;
}

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

export function calendarOf({ nanos, offset }: Time): Calendar {
  const seconds = floorDivide(nanos, SECOND);
  const date = new Date((Number(seconds) + offset) * 1000);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    weekday: date.getUTCDay(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    nanosecond: Number(nanos - seconds * SECOND),
  };
}

const pad = (value: number, width = 2, fill = '0'): string => String(value).padStart(width, fill);
const nanosOf = (fraction: string): number => Number(fraction.slice(0, 9).padEnd(9, '0'));
const escaped = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');

export function literal(text: string): Directive {
  return { pattern: new RegExp(escaped(text).replace(/ +/g, '(?: +|$)'), 'y'), write: () => text };
}

function numeric(field: keyof Calendar, width = 2, fill = '0'): Directive {
  return {
    pattern: width === 4 ? / *\d{4}/y : / *\d{1,2}/y,
    read: (text) => ({ [field]: Number(text) }),
    write: (calendar) => pad(calendar[field], width, fill),
  };
}

const fullYear = (text: string): Parsed => ({
  year: Number(text) + (text.trim().length > 2 ? 0 : Number(text) < 69 ? 2000 : 1900),
});

const ENGLISH = {
  month: 'January February March April May June July August September October November December'.split(' '),
  weekday: 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' '),
};

function namesIn(locale: string | undefined, field: 'month' | 'weekday', style: 'short' | 'long'): string[] {
  if (!locale) return ENGLISH[field].map((name) => (style === 'short' ? name.slice(0, 3) : name));
  // With a day beside it, a month takes the form that it has in a date. 2023 began on a Sunday.
  const format = new Intl.DateTimeFormat(locale, { [field]: style, day: 'numeric', timeZone: 'UTC' });
  return ENGLISH[field].map((_, index) => {
    const parts = format.formatToParts(field === 'month' ? Date.UTC(2023, index) : Date.UTC(2023, 0, 1 + index));
    return parts.find(({ type }) => type === field)?.value ?? '';
  });
}

function named(field: 'month' | 'weekday', style: 'short' | 'long', locale: string | undefined): Directive {
  const [names, first] = [namesIn(locale, field, style), field === 'month' ? 1 : 0];
  const longestFirst = names.toSorted((a, b) => b.length - a.length);
  return {
    pattern: new RegExp(longestFirst.map(escaped).join('|'), 'iy'),
    read: (text) => ({ [field]: first + names.findIndex((name) => name.toLowerCase() === text.toLowerCase()) }),
    write: (calendar) => names[calendar[field] - first] ?? '',
  };
}

/** With its dot or comma. It may be missing from a text, and is written without zeros at its end. */
function fraction(mark: string, digits: number): Directive {
  return {
    pattern: /(?:[.,]\d+)?/y,
    read: (text) => (text ? { nanosecond: nanosOf(text.slice(1)) } : {}),
    write: ({ nanosecond }) => (mark + pad(nanosecond, 9).slice(0, digits)).replace(/[.,]?0*$/, ''),
  };
}

function offsetText(offset: number, parts: number, separator: string): string {
  const size = Math.abs(offset);
  const fields = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60].map((field) => pad(field));
  return (offset < 0 ? '-' : '+') + fields.slice(0, parts).join(separator);
}

function zone(parts: number, separator: string): Directive {
  return {
    pattern: new RegExp(`[-+]${Array<string>(parts).fill('\\d\\d').join(separator)}`, 'y'),
    read: (text) => ({ offset: offsetOf(text) }),
    write: (_, { offset }) => offsetText(offset, parts, separator),
  };
}

const hour12 = (width: number): Directive => ({
  ...numeric('hour'),
  read: (text) => ({ hour: Number(text) <= 12 ? Number(text) : fail('there is no such time') }),
  write: ({ hour }) => pad(hour % 12 || 12, width),
});

const meridiem = (am: string, pm: string): Directive => ({
  pattern: new RegExp(`${am}|${pm}`, 'y'),
  read: (text) => ({ isAfternoon: text === pm }),
  write: ({ hour }) => (hour < 12 ? am : pm),
});

const DIRECTIVES: Record<string, Directive> = {
  Y: numeric('year', 4),
  y: { pattern: / *\d\d/y, read: fullYear, write: ({ year }) => pad(year % 100) },
  m: numeric('month'),
  // It is meant to pad with a space, but Go has no such layout.
  o: { ...numeric('month'), write: ({ month }) => `_${month}` },
  q: numeric('month', 1),
  d: numeric('day'),
  e: numeric('day', 2, ' '),
  g: numeric('day', 1),
  H: numeric('hour'),
  I: hour12(2),
  l: hour12(1),
  p: meridiem('AM', 'PM'),
  P: meridiem('am', 'pm'),
  M: numeric('minute'),
  S: {
    ...numeric('second'),
    // Seconds may carry a fraction that the layout does not ask for.
    pattern: / *\d{1,2}(?:[.,]\d+)?/y,
    read: (text) => ({ second: parseInt(text), nanosecond: nanosOf(text.split(/[.,]/)[1] ?? '') }),
  },
  z: {
    ...zone(2, ''),
    pattern: / *(?:Z|[-+]\d\d(?::?\d\d)?)/y,
    write: (_, { offset }) => (offset === 0 ? 'Z' : offsetText(offset, 2, '')),
  },
  Z: {
    pattern: /GMT[-+]\d+|[A-Z]{3,5}/y,
    read: (zoneName) => ({ zoneName }),
    write: (_, { nanos, offset, location }) =>
      location?.abbreviationsAt(Number(nanos / 1_000_000n))[0] ?? (offset === 0 ? 'UTC' : offsetText(offset, 2, '')),
  },
  i: zone(1, ''),
  j: zone(2, ':'),
  k: zone(3, ':'),
  w: zone(3, ''),
};

const NAMED: Record<string, ['month' | 'weekday', 'short' | 'long']> = {
  b: ['month', 'short'],
  B: ['month', 'long'],
  a: ['weekday', 'short'],
  A: ['weekday', 'long'],
};
const FRACTION_DIGITS: Record<string, number> = { L: 3, f: 6, s: 9 };

/** The words are those of Go's own layouts, which the Collector passes on to Go. */
const SHORTHANDS: Record<string, string> = {
  '%h': '%b',
  '%F': '%Y-%m-%d',
  '%T': '%H:%M:%S',
  '%X': '%H:%M:%S',
  '%r': '%I:%M:%S %P',
  '%R': '%H:%M',
  '%c': '%a %b %d %H:%M:%S %Y',
  '%n': '\n',
  '%t': '\t',
  January: '%B',
  Jan: '%b',
  Monday: '%A',
  Mon: '%a',
  MST: '%Z',
  PM: '%p',
  pm: '%P',
};

const PART = /[.,]%[Lfs]|%.?|January|Monday|(?:Jan|Mon)(?![a-z])|MST|PM|pm| +|./gs;

export function directivesOf(layout: string, locale?: string): Directive[] {
  return (layout.match(PART) ?? []).flatMap((part) => {
    const shorthand = SHORTHANDS[part];
    if (shorthand) return directivesOf(shorthand, locale);
    if (part === '%%' || part.length === 1 || part.startsWith(' ')) return literal(part.replace('%%', '%'));
    const letter = part.slice(-1);
    const [digits, name] = [FRACTION_DIGITS[letter], NAMED[letter]];
    // Without a dot or a comma in front, Go's nines stand for themselves.
    if (digits) return part.length > 2 ? fraction(part.charAt(0), digits) : literal('9'.repeat(digits));
    if (name) return named(...name, locale);
    if (letter === 'D' || letter === 'x') {
      return [...directivesOf('%m/%d/'), { ...numeric('year', 4), pattern: / *\d\d(?:\d\d)?/y, read: fullYear }];
    }
    return DIRECTIVES[letter] ?? fail(`${part} is not a time directive`);
  });
}
