import { fail } from '../../error';

/** The offset from UTC in seconds that a place has at a moment, given in milliseconds. */
export type Location = (epochMs: number) => number;

export const localTime: Location = (epochMs) => -60 * new Date(epochMs).getTimezoneOffset();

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
    return (epochMs) => offsetOf(format.format(epochMs).split('GMT')[1] ?? '');
  } catch {
    return fail('unknown time zone; give a location such as "Europe/Paris"');
  }
}

/** `+05:30`, `-0700` or `Z`, in seconds. */
export function offsetOf(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
  return (text.includes('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}
