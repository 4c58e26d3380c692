/** The strftime-style layouts of Time and FormatTime. */
import { fail } from '../../error';
import { SECOND, Time } from '../../values';
import { localTime, locationNamed, offsetOf, type Location } from './zones';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export interface Calendar {
  year: number;
  month: number;
  day: number;
  weekday: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
  /** Seconds east of UTC. */
  offset: number;
}

type Parsed = Partial<Calendar> & { isAfternoon?: boolean; zoneName?: string };

interface Directive {
  pattern: string;
  read(text: string): Parsed;
  write(calendar: Calendar): string;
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
    offset,
  };
}

const pad = (value: number, width = 2, fill = '0'): string => String(value).padStart(width, fill);
const nanosOf = (fraction: string): number => Number(fraction.slice(0, 9).padEnd(9, '0'));

function numeric(field: keyof Calendar, width = 2, fill = '0'): Directive {
  return {
    pattern: width === 4 ? '\\d{4}' : ' ?\\d{1,2}',
    read: (text) => ({ [field]: Number(text) }),
    write: (calendar) => pad(calendar[field], width, fill),
  };
}

function named(field: 'month' | 'weekday', length?: number): Directive {
  const [all, first] = field === 'month' ? [MONTHS, 1] : [WEEKDAYS, 0];
  const names = all.map((name) => name.slice(0, length));
  return {
    pattern: names.join('|'),
    read: (text) => ({ [field]: first + names.findIndex((name) => name.toLowerCase() === text.toLowerCase()) }),
    write: (calendar) => names[calendar[field] - first] ?? '',
  };
}

function fraction(digits: number): Directive {
  return {
    pattern: '\\d+',
    read: (text) => ({ nanosecond: nanosOf(text) }),
    write: ({ nanosecond }) => pad(nanosecond, 9).slice(0, digits),
  };
}

function zone(parts: number, separator: string, utc?: string): Directive {
  return {
    pattern: 'Z|[-+]\\d\\d(?::?\\d\\d){0,2}',
    read: (text) => ({ offset: offsetOf(text) }),
    write({ offset }) {
      const size = Math.abs(offset);
      const fields = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60].map((field) => pad(field));
      return (offset === 0 && utc) || (offset < 0 ? '-' : '+') + fields.slice(0, parts).join(separator);
    },
  };
}

const hour12 = (width: number): Directive => ({ ...numeric('hour'), write: ({ hour }) => pad(hour % 12 || 12, width) });

const meridiem = (am: string, pm: string): Directive => ({
  pattern: 'am|pm',
  read: (text) => ({ isAfternoon: text.toLowerCase() === 'pm' }),
  write: ({ hour }) => (hour < 12 ? am : pm),
});

const DIRECTIVES: Record<string, Directive> = {
  Y: numeric('year', 4),
  y: {
    pattern: '\\d\\d',
    read: (text) => ({ year: Number(text) + (Number(text) < 69 ? 2000 : 1900) }),
    write: ({ year }) => pad(year % 100),
  },
  m: numeric('month'),
  o: numeric('month', 2, ' '),
  q: numeric('month', 1),
  b: named('month', 3),
  B: named('month'),
  d: numeric('day'),
  e: numeric('day', 2, ' '),
  g: numeric('day', 1),
  a: named('weekday', 3),
  A: named('weekday'),
  H: numeric('hour'),
  I: hour12(2),
  l: hour12(1),
  p: meridiem('AM', 'PM'),
  P: meridiem('am', 'pm'),
  M: numeric('minute'),
  S: {
    ...numeric('second'),
    // As in Go, seconds may carry a fraction that the layout does not ask for.
    pattern: '\\d\\d(?:[.,]\\d+)??',
    read: (text) => ({ second: Number(text.slice(0, 2)), nanosecond: nanosOf(text.slice(3)) }),
  },
  L: fraction(3),
  f: fraction(6),
  s: fraction(9),
  z: zone(2, '', 'Z'),
  Z: {
    ...zone(2, '', 'UTC'),
    pattern: '[A-Z]{3,5}',
    read: (text) => (/^(UTC|GMT)$/i.test(text) ? { offset: 0 } : { zoneName: text }),
  },
  i: zone(1, ''),
  j: zone(2, ':'),
  k: zone(3, ':'),
  w: zone(3, ''),
};

const SHORTHANDS: Record<string, string> = {
  h: '%b',
  D: '%m/%d/%Y',
  x: '%m/%d/%Y',
  F: '%Y-%m-%d',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  r: '%I:%M:%S %P',
  R: '%H:%M',
  c: '%a %b %d %H:%M:%S %Y',
  n: '\n',
  t: '\t',
};

function partsOf(layout: string): (Directive | string)[] {
  return (layout.match(/%.?|[^%]+/gs) ?? []).flatMap((part) => {
    if (!part.startsWith('%')) return [part];
    const letter = part.slice(1);
    const shorthand = SHORTHANDS[letter];
    if (shorthand) return partsOf(shorthand);
    return letter === '%' ? ['%'] : [DIRECTIVES[letter] ?? fail(`${part} is not a time directive`)];
  });
}

export class TimeLayout {
  private readonly parts: (Directive | string)[];
  private readonly pattern: RegExp;

  constructor(private readonly layout: string) {
    if (/(?<![.,%])%[Lfs]/.test(layout)) fail('%L, %f and %s are fractions of a second, and follow a dot or a comma');
    this.parts = partsOf(layout || fail('the format is empty'));
    const literal = (text: string): string => text.replace(/[^\w\s]/g, '\\$&').replace(/ +/g, ' +');
    const source = this.parts.map((part) => (typeof part === 'string' ? literal(part) : `(${part.pattern})`));
    this.pattern = new RegExp(`^${source.join('')}$`, 'i');
  }

  format(time: Time): string {
    const calendar = calendarOf(time);
    return this.parts.map((part) => (typeof part === 'string' ? part : part.write(calendar))).join('');
  }

  /** `location` counts when the text has no offset. */
  parse(text: string, location?: Location): Time {
    const [, ...groups] = this.pattern.exec(text) ?? fail(`the time does not have the form ${this.layout}`);
    const directives = this.parts.filter((part) => typeof part !== 'string');
    const parsed = directives.reduce<Parsed>((all, part, i) => ({ ...all, ...part.read(groups[i] ?? '') }), {});
    const wallMs = wallClockMs(parsed);
    const offsetAt = location ?? this.defaultLocation(parsed);
    const offset = parsed.offset ?? offsetAt(wallMs - offsetAt(wallMs) * 1000);
    return new Time(BigInt(wallMs / 1000 - offset) * SECOND + BigInt(parsed.nanosecond ?? 0), offset);
  }

  private defaultLocation({ zoneName }: Parsed): Location {
    if (zoneName) return locationNamed(zoneName);
    return this.layout.endsWith('Z') ? () => 0 : localTime;
  }
}

/** The reading of the clock as if it were UTC. A layout with no year means this one. */
function wallClockMs(parsed: Parsed): number {
  const { year = new Date().getFullYear(), month = 1, day = 1, minute = 0, second = 0, isAfternoon } = parsed;
  const hour = isAfternoon === undefined ? (parsed.hour ?? 0) : ((parsed.hour ?? 0) % 12) + (isAfternoon ? 12 : 0);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 59) fail('there is no such time');
  return date.setUTCHours(hour, minute, second);
}
