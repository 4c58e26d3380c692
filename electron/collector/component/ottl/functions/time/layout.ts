/** The strftime-style layouts of Time and FormatTime. */
import { fail } from '../../error';
import { SECOND, Time, type Location } from '../../values';
import { calendarOf, directivesOf, type Directive, type Parsed } from './directives';
import { localTime, offsetOfAbbreviation } from './zones';

const WEEK_MS = 7 * 24 * 3600 * 1000;

export class TimeLayout {
  private readonly parts: Directive[];

  /** `locale` is the language of the names of months and days. */
  constructor(
    private readonly layout: string,
    locale?: string,
  ) {
    this.parts = directivesOf(layout || fail('the format is empty'), locale);
  }

  format(time: Time): string {
    const calendar = calendarOf(time);
    return this.parts.map((part) => part.write(calendar, time)).join('');
  }

  /** `location` counts when the text has no offset. */
  parse(text: string, location?: Location): Time {
    const parsed = this.read(text) ?? fail(`the time does not have the form ${this.layout}`);
    const wallMs = wallClockMs(parsed);
    const timeAt = (offset: number, place?: Location): Time =>
      new Time(BigInt(wallMs / 1000 - offset) * SECOND + BigInt(parsed.nanosecond ?? 0), offset, place);
    if (parsed.offset !== undefined) return timeAt(parsed.offset);
    const { zoneName } = parsed;
    if (zoneName) {
      const offset = offsetOfAbbreviation(zoneName, location ?? localTime, wallMs);
      return timeAt(offset, { offsetAt: () => offset, abbreviationsAt: () => [zoneName] });
    }
    if (!location && this.layout.endsWith('Z')) return timeAt(0);
    const place = location ?? localTime;
    return timeAt(place.offsetAt(wallMs - place.offsetAt(wallMs) * 1000), place);
  }

  private read(text: string): Parsed | undefined {
    const parsed: Parsed = {};
    let at = 0;
    for (const part of this.parts) {
      part.pattern.lastIndex = at;
      const found = part.pattern.exec(text)?.[0];
      if (found === undefined) return undefined;
      Object.assign(parsed, part.read?.(found));
      at += found.length;
    }
    return at === text.length ? parsed : undefined;
  }
}

/** The reading of the clock as if it were UTC. With no year it is this one, unless that is over a week ahead. */
function wallClockMs(parsed: Parsed): number {
  const { year, month = 1, day = 1, minute = 0, second = 0, isAfternoon } = parsed;
  let { hour = 0 } = parsed;
  if (isAfternoon === true && hour < 12) hour += 12;
  else if (isAfternoon === false && hour === 12) hour = 0;
  const date = new Date(0);
  // Year 0 is a leap year.
  date.setUTCFullYear(year ?? 0, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 59) fail('there is no such time');
  date.setUTCHours(hour, minute, second);
  if (year !== undefined) return date.getTime();
  const thisYear = new Date().getFullYear();
  return date.setUTCFullYear(thisYear) > Date.now() + WEEK_MS ? date.setUTCFullYear(thisYear - 1) : date.getTime();
}
