import { getAttribute } from './attributes';
import type { LogRecord } from './model';
import { valueText } from './values';

/** Names the event in SDKs from before the record had a field for it. */
export const EVENT_NAME_KEY = 'event.name';

export function eventNameOf({ eventName, attributes }: LogRecord): string {
  return eventName || valueText(getAttribute(attributes, EVENT_NAME_KEY) ?? null);
}
