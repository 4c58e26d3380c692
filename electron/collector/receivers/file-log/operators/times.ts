import { z } from 'zod';
import { DecodeError } from '../../../../otlp/errors';
import { valueText } from '../../../../otlp/values';
import { TimeLayout } from '../../../component/ottl/functions/time/layout';
import { locationNamed } from '../../../component/ottl/functions/time/zones';
import { field, type Entry } from './fields';

/** How many digits lie between each unit and nanoseconds. */
const EPOCH_DIGITS: Record<string, number> = { s: 9, ms: 6, us: 3, ns: 0, 's.ms': 9, 's.us': 9, 's.ns': 9 };

/** The parts of Go's reference time. Longer ones are tried first. */
// prettier-ignore
const GO_DIRECTIVES: Record<string, string> = {
  January: '%B', Jan: '%b', Monday: '%A', Mon: '%a', MST: '%Z', PM: '%p', pm: '%p', '%': '%%',
  '2006': '%Y', '06': '%y', '01': '%m', '1': '%m', '02': '%d', _2: '%e', '2': '%d',
  '15': '%H', '03': '%I', '3': '%I', '04': '%M', '4': '%M', '05': '%S', '5': '%S',
};
const GO_NAMES = Object.keys(GO_DIRECTIVES).sort((a, b) => b.length - a.length);
const GO_PART = new RegExp(String.raw`[Z-]07(?::?00){0,2}|[.,](?:0+|9+)(?!\d)|${GO_NAMES.join('|')}`, 'g');

/** A fraction is left out, since %S reads one. */
function fromGoLayout(layout: string): string {
  return layout.replace(GO_PART, (part) => GO_DIRECTIVES[part] ?? (/^[.,]/.test(part) ? '' : '%z'));
}

export const timeSettings = z.strictObject({
  parse_from: field,
  layout_type: z.enum(['strptime', 'gotime', 'epoch']).default('strptime'),
  layout: z.string().min(1),
  location: z.string().optional(),
  time_zone_locations: z.record(z.string(), z.string()).default({}),
});

function epochReader(unit: string): (text: string) => bigint {
  const digits = Object.hasOwn(EPOCH_DIGITS, unit) ? EPOCH_DIGITS[unit] : undefined;
  if (digits === undefined) throw new Error(`an epoch layout is one of ${Object.keys(EPOCH_DIGITS).join(', ')}`);
  return (text) => {
    const [, whole, fraction = ''] = /^(\d{1,20})(?:\.(\d+))?$/.exec(text) ?? [];
    if (whole === undefined) throw new DecodeError(`the time is not a number of ${unit}`);
    return BigInt(whole + fraction.slice(0, digits).padEnd(digits, '0'));
  };
}

function timeReader(settings: z.output<typeof timeSettings>): (text: string) => bigint {
  const { layout_type, layout, location, time_zone_locations } = settings;
  if (layout_type === 'epoch') return epochReader(layout);
  const format = new TimeLayout(layout_type === 'gotime' ? fromGoLayout(layout) : layout);
  const place = location ? locationNamed(location) : undefined;
  const zones = new Map(Object.entries(time_zone_locations).map(([name, zone]) => [name, locationNamed(zone)]));
  if (zones.size === 0) return (text) => format.parse(text, place).nanos;
  return (text) => {
    const named = text.match(/[A-Z]{3,5}/g)?.find((word) => zones.has(word));
    return format.parse(text, named ? zones.get(named) : place).nanos;
  };
}

function inRange(nanos: bigint): bigint {
  if (BigInt.asUintN(64, nanos) !== nanos) throw new DecodeError('the time is not between 1970 and 2554');
  return nanos;
}

const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/;

/** Much quicker than a layout, for the formats that have such a time on every line. */
export function rfc3339Nanos(text: string): bigint {
  const [, seconds, fraction = '', zone] = RFC_3339.exec(text) ?? [];
  const ms = Date.parse(`${seconds}${zone}`);
  if (Number.isNaN(ms)) throw new DecodeError('the time is not like 2024-03-30T08:31:20.5Z');
  return inRange(BigInt(ms) * 1_000_000n + BigInt(fraction.slice(0, 9).padEnd(9, '0')));
}

export function timeParser(settings: z.output<typeof timeSettings>): (entry: Entry) => void {
  const read = timeReader(settings);
  return (entry) => void (entry.log.time = inRange(read(valueText(settings.parse_from.need(entry)))));
}
