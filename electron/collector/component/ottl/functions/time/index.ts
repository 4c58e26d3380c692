import { parseDuration } from '../../../../../shared/duration';
import { fail } from '../../error';
import { asDuration, asString, asTime, Duration, SECOND, Time } from '../../values';
import { define, int, optional, parameter, text, type Functions, type OttlFunction } from '../define';
import { calendarOf, floorDivide, TimeLayout, type Calendar } from './layout';
import { localTime, locationNamed } from './zones';

const MILLISECOND = 1_000_000n;
const MICROSECOND = 1_000n;

/** Go rounds times from the start of year 1, which shows in spans such as a week. */
const YEAR_ONE = -62_135_596_800n * SECOND;

const time = parameter(asTime)('time');
const duration = parameter(asDuration)('duration');
const layout = parameter((value) => new TimeLayout(asString(value)))('format');
const location = parameter((value) => locationNamed(asString(value)))('location');

const durationText = parameter((value) => {
  const written = asString(value);
  const ms = parseDuration(written.replace(/^[-+]/, '')) ?? fail('expected a duration such as 200ms or 1m30s');
  const nanos = BigInt(Math.trunc(ms)) * MILLISECOND + BigInt(Math.round((ms % 1) * 1e6));
  return new Duration(written.startsWith('-') ? -nanos : nanos);
});

const local = (nanos: bigint): Time => new Time(nanos, localTime(Number(nanos / MILLISECOND)));

const calendarField = (field: keyof Calendar): OttlFunction => define([time], (at) => BigInt(calendarOf(at)[field]));
const sinceEpoch = (unit: bigint): OttlFunction =>
  define([time], ({ nanos }) => BigInt.asIntN(64, floorDivide(nanos, unit)));
const wholeUnits = (unit: bigint): OttlFunction => define([duration], ({ nanos }) => BigInt.asIntN(64, nanos / unit));
const units = (unit: bigint): OttlFunction => define([duration], ({ nanos }) => Number(nanos) / Number(unit));

export const timeConverters: Functions = {
  Duration: define([durationText('duration')], (parsed) => parsed),
  FormatTime: define([time, layout], (at, format) => format.format(at)),
  Now: define([], () => local(BigInt(Date.now()) * MILLISECOND)),
  Time: define([text('time'), layout, optional(location)], (written, format, place) => format.parse(written, place)),
  TruncateTime: define([time, duration], (at, { nanos: step }) =>
    step > 0n ? new Time(floorDivide(at.nanos - YEAR_ONE, step) * step + YEAR_ONE, at.offset) : at,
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
