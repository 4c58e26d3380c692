/** Tells whether printed output is the echo of a record that an SDK sent. */
import { getAttribute } from '../../otlp/attributes';
import type { Attribute, LogRecord } from '../../otlp/model';
import { effectiveSeverity } from '../../otlp/severity';
import { isValueMap, valueText } from '../../otlp/values';
import { stripTerminalCodes } from '../log-text/terminal-codes';
import { DOTNET_HEADER, FRAME, JUL_HEADER } from './entries';
import { MESSAGE_KEYS, recordOfJson } from './json-line';
import { isHeader, levelsAgree, readingsOf, withoutFields } from './line-layout';
import type { Reading } from './line-layout';

/** A log, with who wrote it. */
export interface NamedLog {
  log: LogRecord;
  service: string;
  scope: string;
}

/** A captured entry, taken apart. */
export interface Printed {
  /** What it says of itself, if it is a JSON line. */
  json?: LogRecord;
  /** Of the line that would hold the start of a message. */
  readings: Reading[];
  laterLines: string[];
  /** Its logger indents the fields and the error on the lines below. */
  hasIndentedDetails: boolean;
}

const PINO_PRETTY = /^(?:\[[\d\s:.+TZ-]+\] [A-Z]+(?: \([^)]*\))?|[A-Z]+ (?:\[[\d\s:.+TZ-]+\] ?)?(?:\([^)]*\))?):/;
/** What a runner of several processes, such as Compose or concurrently, puts before a line of JSON. */
const RUNNER_LABEL = /^(?:\[[^\]]{1,40}\]|\S{1,40}(?: +\||:)) +(?=\{")/;
const NAMING_KEY = /^(?:code|thread|log|process)\b|name|label|module|context/i;
/** Nothing, empty brackets, or an HTTP status phrase. */
const NO_FIELDS = /^(?:[\s{}[\]]*|[A-Za-z' -]+)$/;
const OMITTED_FRAMES = /^\.\.\. \d+ (?:more|common frames omitted)$/;
/** Logback adds each frame's jar. */
const JAR = /(?<=\)) ~?\[[^\]]*\]$/;

export const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');
const comparable = (line: string): string => line.trim().replace(JAR, '');
const fieldsOf = ({ body, attributes }: LogRecord): Attribute[] =>
  isValueMap(body) ? [...body.entries, ...attributes] : attributes;

/** As the body has it and, where the logger made JSON of it, as that JSON has it. Empty for fields alone. */
export function messagesOf({ body }: LogRecord): string[] {
  const named = isValueMap(body) && body.entries.find(({ key }) => MESSAGE_KEYS.includes(key));
  const text = stripTerminalCodes(valueText(named ? named.value : body)).trim();
  const inner = recordOfJson(text)?.body ?? text;
  return inner === text ? [text] : [text, valueText(inner).trim()];
}

export const firstLineOf = (message: string): string => (message.split('\n', 1)[0] ?? '').trimEnd();

/** A line of text has no time of its own, and no level but one that it holds. */
function wasJson({ time, severityText, body }: LogRecord): boolean {
  return time > 0n || typeof body !== 'string' || !body.includes(severityText);
}

export function printedOf(log: LogRecord, isJson = wasJson(log)): Printed {
  if (isJson) {
    const [message = ''] = messagesOf(log);
    // A line with no message is its own body.
    const messages = message.startsWith('{') ? [firstLineOf(message), ''] : [firstLineOf(message)];
    const readings = messages.map((each) => ({ message: each, header: '', fields: '' }));
    return { json: log, readings, laterLines: linesOf(message).slice(1), hasIndentedDetails: false };
  }
  const [first = '', ...others] = linesOf(valueText(log.body));
  const labelled = recordOfJson(first.replace(RUNNER_LABEL, ''));
  if (labelled && others.length === 0) return printedOf(labelled, true);
  const isDotnet = DOTNET_HEADER.test(first);
  const hasHeaderLine = others.length > 0 && (isDotnet || JUL_HEADER.test(first));
  // .NET lists the open scopes first.
  const [line = '', ...laterLines] = hasHeaderLine ? others.filter((each) => !/^ +=> /.test(each)) : [first, ...others];
  const hasIndentedDetails = isDotnet || PINO_PRETTY.test(first);
  const isHeaderAlone = PINO_PRETTY.exec(first)?.[0] === first;
  const readings = isHeaderAlone ? [{ message: '', header: first, fields: '' }] : readingsOf(line.trim());
  return { readings, laterLines, hasIndentedDetails };
}

function namesOf({ log, service, scope }: NamedLog): Set<string> {
  const values = fieldsOf(log).flatMap(({ key, value }) =>
    typeof value === 'string' && NAMING_KEY.test(key) ? [value] : [],
  );
  return new Set([service, scope, ...values].flatMap((name) => [name, ...name.split(/[./\\ ]/)]));
}

function contradicts(printed: LogRecord, sent: LogRecord): boolean {
  if (!levelsAgree(printed.severityNumber, effectiveSeverity(sent))) return true;
  if (printed.traceId && sent.traceId && printed.traceId !== sent.traceId) return true;
  return sent.attributes.some(({ key, value }) => {
    const other = getAttribute(printed.attributes, key) ?? null;
    if (typeof value === 'object' || typeof other === 'object' || key.startsWith('exception.')) return false;
    // An SDK may cut a long value short.
    return String(value) !== String(other) && !(String(value).length >= 32 && String(other).startsWith(String(value)));
  });
}

function areFieldsOf(fields: string, log: LogRecord): boolean {
  if (NO_FIELDS.test(fields)) return true;
  const words = new Set(fields.split(/[^\w.]+/));
  return words.has(log.traceId || 'trace_id') || fieldsOf(log).some(({ key }) => words.has(key));
}

/** The lines that a record may have printed below its first: the rest of its message, and its stack trace. */
export class LaterLines {
  private readonly counts = new Map<string, number>();

  constructor(
    log: LogRecord,
    message: string,
    private takesIndented: boolean,
  ) {
    const stacks = fieldsOf(log).flatMap(({ key, value }) =>
      typeof value === 'string' && /stack|^exception$/.test(key) && !message.includes(value.trim()) ? [value] : [],
    );
    for (const line of [...linesOf(message).slice(1), ...stacks.flatMap(linesOf)].map(comparable)) {
      if (!OMITTED_FRAMES.test(line)) this.counts.set(line, (this.counts.get(line) ?? 0) + 1);
    }
  }

  get areAllSeen(): boolean {
    return this.counts.size === 0 && !this.takesIndented;
  }

  /** Takes all of the lines or none, and each of the record's only once. */
  take(lines: string[]): boolean {
    const taken = new Map<string, number>();
    const isLeft = (text: string): boolean => (this.counts.get(text) ?? 0) > (taken.get(text) ?? 0);
    for (const line of lines) {
      const text = withoutFields(comparable(line)).find(isLeft);
      if (text !== undefined) taken.set(text, (taken.get(text) ?? 0) + 1);
      else if (!this.isIncidental(line, taken.size > 0)) return (this.takesIndented = false);
    }
    for (const [text, count] of taken) {
      const left = (this.counts.get(text) ?? 0) - count;
      if (left > 0) this.counts.set(text, left);
      else this.counts.delete(text);
    }
    return true;
  }

  /** Loggers and SDKs shorten a stack trace in different places. */
  private isIncidental(line: string, isInStack: boolean): boolean {
    if (this.takesIndented && line.startsWith('    ')) return true;
    return OMITTED_FRAMES.test(line.trim()) || (isInStack && FRAME.test(line.slice(0, 1000)));
  }
}

function sharesField(printed: LogRecord, sent: LogRecord): boolean {
  return sent.attributes.some(({ key }) => getAttribute(printed.attributes, key) !== undefined);
}

/** If the entry is the echo of a record with that message, or the start of it: what may still follow. */
export function asEchoOf(printed: Printed, sent: NamedLog, message: string): LaterLines | undefined {
  const { json } = printed;
  if (json && (contradicts(json, sent.log) || (message === '' && !sharesField(json, sent.log)))) return undefined;
  const firstLine = firstLineOf(message);
  const fits = ({ header, fields }: Reading): boolean =>
    header === '' || (isHeader(header, effectiveSeverity(sent.log), namesOf(sent)) && areFieldsOf(fields, sent.log));
  if (!printed.readings.some((reading) => reading.message === firstLine && fits(reading))) return undefined;
  const later = new LaterLines(sent.log, message, printed.hasIndentedDetails);
  return later.take(printed.laterLines) ? later : undefined;
}
