import { fail } from '../../error';
import type { Location } from '../../values';

/** Each of these knows the abbreviations of its own part of the world. */
const ABBREVIATING_LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'ja-JP'];

/** The three-letter names in the time zone database. Intl takes others too, such as PST, which Go does not. */
const SHORT_NAMES = /^(UTC|UCT|GMT|EST|MST|HST|CET|EET|MET|WET|PRC|RO[CK])$/;

function abbreviator(timeZone: string | undefined): Location['abbreviationsAt'] {
  let formats: Intl.DateTimeFormat[] | undefined;
  return (epochMs) => {
    formats ??= ABBREVIATING_LOCALES.map(
      (locale) => new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' }),
    );
    const names = formats.map((format) => format.formatToParts(epochMs).find(({ type }) => type === 'timeZoneName'));
    return names.flatMap((name) => (name && /^[A-Z]+$/.test(name.value) ? name.value : []));
  };
}

export const localTime: Location = {
  offsetAt: (epochMs) => 0 - 60 * new Date(epochMs).getTimezoneOffset(),
  abbreviationsAt: abbreviator(undefined),
};

/** Looking a zone up is slow, and a time's own text may name one. */
const locations = new Map<string, Location>([['local', localTime]]);

export function locationNamed(name: string): Location {
  const location = locations.get(name.toLowerCase()) ?? lookUp(name);
  locations.set(name.toLowerCase(), location);
  return location;
}

function lookUp(timeZone: string): Location {
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    return {
      offsetAt: (epochMs) => offsetOf(format.format(epochMs).split('GMT')[1] ?? ''),
      abbreviationsAt: abbreviator(timeZone),
    };
  } catch {
    return fail('unknown time zone; give a location such as "Europe/Paris"');
  }
}

/** Whether Go would find a name that Intl finds, which ignores case and takes offsets. */
export const isDatabaseName = (name: string): boolean =>
  /^[A-Za-z]{3}$/.test(name) ? SHORT_NAMES.test(name) : /^[A-Z][^/]*(\/[A-Z][^/]*)*$/.test(name);

/** An abbreviation counts if the location uses it in that year, or if it is itself the name of a zone. */
export function offsetOfAbbreviation(name: string, location: Location, wallMs: number): number {
  if (/^(UTC$|GMT)/.test(name)) return 0;
  const year = new Date(wallMs).getUTCFullYear();
  const moment = [wallMs, Date.UTC(year, 0), Date.UTC(year, 6)].find((at) =>
    location.abbreviationsAt(at).includes(name),
  );
  if (moment !== undefined) return location.offsetAt(moment);
  if (!SHORT_NAMES.test(name)) fail('unknown time zone; give a location that uses it, such as "Europe/Paris"');
  return locationNamed(name).offsetAt(wallMs);
}

/** `+05:30`, `-0700` or `Z`, in seconds. */
export function offsetOf(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
  if (hours > 24 || minutes > 60 || seconds > 60) fail('there is no such offset from UTC');
  return (text.includes('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}
