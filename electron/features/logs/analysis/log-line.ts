/** What a row says of a log: its event name, its message, and the exception that the message leaves out. */
import { stripTerminalCodes } from '../../../formats/log-text/terminal-codes';

interface Said {
  eventName: string;
  body: string;
  exception?: string;
}

const firstLine = (text: string): string => text.split('\n', 1)[0] ?? '';

/** A part is empty where the log lacks it, or where the body begins by saying it. */
export function logLineParts({ eventName, body, exception = '' }: Said): Required<Said> {
  return {
    eventName: eventName === body ? '' : stripTerminalCodes(eventName),
    body,
    exception: firstLine(body).includes(exception) ? '' : exception,
  };
}

export function logLine(log: Said): string {
  const { eventName, body, exception } = logLineParts(log);
  return [eventName && `[${eventName}]`, body, exception && `(${exception})`].filter(Boolean).join(' ');
}
