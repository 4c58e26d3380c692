import { fail } from '../../error';
import { asDuration, asString, asTime, SECOND, Time, type Location, type OttlValue } from '../../values';
import { warnAlwaysFails, warnRefused } from '../../warnings';
import {
  checkedLate,
  define,
  definePrepared,
  fixedText,
  int,
  optional,
  parameter,
  refusing,
  text,
  writtenOut,
} from '../define';
import type { Functions, OttlFunction } from '../define';
import { calendarOf, floorDivide, type Calendar } from './directives';
import { parseDuration } from './duration';
import { TimeLayout } from './layout';
import { isDatabaseName, localTime, locationNamed } from './zones';

const MILLISECOND = 1_000_000n;
const MICROSECOND = 1_000n;

/** Go rounds times from the start of year 1, which shows in spans such as a week. */
const YEAR_ONE = -62_135_596_800n * SECOND;

const time = parameter(asTime)('time');
const duration = parameter(asDuration)('duration');
const format = refusing(
  fixedText('format'),
  (layout) => /\d/.test(layout) && 'a format has no digits; it takes directives such as %Y, not a Go layout',
);

function locationOf(value: OttlValue): Location | undefined {
  const name = asString(value);
  if (name !== '' && !isDatabaseName(name)) warnRefused(`the time zone database has no "${name}"`);
  return name === '' ? undefined : locationNamed(name);
}

function localeOf(value: OttlValue): string {
  const tag = asString(value);
  const [known] = /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(tag) ? Intl.DateTimeFormat.supportedLocalesOf(tag) : [];
  return known ?? fail('expected a language such as "fr" or "pt-BR"');
}

function timeReader(layout: string, location?: Location, locale?: string): (written: string) => Time {
  const misplaced = 'a fraction of a second (%L, %f or %s) follows a dot or a comma';
  if (/[^.,%]%[Lfs]/.test(layout)) fail(misplaced);
  if (/^%[Lfs]/.test(layout)) warnAlwaysFails(`${misplaced}; for seconds since 1970 use Unix(Int(...))`);
  const reader = new TimeLayout(layout, locale);
  return (written) => reader.parse(written, location);
}

const local = (nanos: bigint): Time => new Time(0n, 0, localTime).at(nanos);

const calendarField = (field: keyof Calendar): OttlFunction => define([time], (at) => BigInt(calendarOf(at)[field]));
const sinceEpoch = (unit: bigint): OttlFunction =>
  define([time], ({ nanos }) => BigInt.asIntN(64, floorDivide(nanos, unit)));
const wholeUnits = (unit: bigint): OttlFunction => define([duration], ({ nanos }) => BigInt.asIntN(64, nanos / unit));
const units = (unit: bigint): OttlFunction =>
  define([duration], ({ nanos }) => Number(nanos / unit) + Number(nanos % unit) / Number(unit));

export const timeConverters: Functions = {
  Duration: define([checkedLate(parameter((value) => parseDuration(asString(value)))('duration'))], (parsed) => parsed),
  FormatTime: definePrepared(
    time,
    [format],
    (layout) => new TimeLayout(layout),
    (at, layout) => layout.format(at),
  ),
  Now: define([], () => local(BigInt(Date.now()) * MILLISECOND)),
  Time: definePrepared(
    text('time'),
    [
      format,
      optional(writtenOut(parameter(locationOf)('location'))),
      optional(writtenOut(parameter(localeOf)('locale'))),
    ],
    timeReader,
    (written, read) => read(written),
  ),
  TruncateTime: define([time, duration], (at, { nanos: step }) =>
    step > 0n ? at.at(floorDivide(at.nanos - YEAR_ONE, step) * step + YEAR_ONE) : at,
  ),
  Unix: define([int('seconds'), optional(int('nanoseconds'), 0n)], (seconds, nanos) => local(seconds * SECOND + nanos)),

  Year: calendarField('year'),
  Month: calendarField('month'),
  Day: calendarField('day'),
  Weekday: calendarField('weekday'),
  Hour: calendarField('hour'),
  Minute: calendarField('minute'),
  Second: calendarField('second'),
  Nanosecond: calendarField('nanosecond'),

  UnixSeconds: sinceEpoch(SECOND),
  UnixMilli: sinceEpoch(MILLISECOND),
  UnixMicro: sinceEpoch(MICROSECOND),
  UnixNano: sinceEpoch(1n),

  Hours: units(3600n * SECOND),
  Minutes: units(60n * SECOND),
  Seconds: units(SECOND),
  Milliseconds: wholeUnits(MILLISECOND),
  Microseconds: wholeUnits(MICROSECOND),
  Nanoseconds: wholeUnits(1n),
};
