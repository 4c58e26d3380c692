/** A segment's `cause`: its exceptions, each with its frames and the exception behind it. */
import { createHash } from 'node:crypto';
import { STATUS_ERROR, type Span, type SpanEvent } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import { attributeMap } from '../../vendor-records/attributes';
import type { Json } from '../../vendor-records/json';
import { placeOf } from '../../log-text/stack-frame';
import { parseStackTrace, type StackFrame, type StackLine } from '../../log-text/stack-trace';
import { attributePath, type MappingNotes } from '../../mapping-notes';
import { textOf, type Unplaced } from './unplaced';

/** The values of `telemetry.sdk.language` whose stacks the Collector reads. Node's SDK says `nodejs`. */
const LANGUAGES = ['java', 'python', 'javascript', 'dotnet', 'php', 'go'];
const PYTHON_CHAIN = 'During handling of the above exception, another exception occurred:';
const EXCEPTION_FIELDS = new Map([
  ['exception.type', 'type'],
  ['exception.message', 'message'],
  ['exception.stacktrace', 'stack'],
]);

interface Thrown {
  type: string;
  message: string;
  stack: Json[];
}

export interface CauseOptions {
  language: string;
  isRemote: boolean;
  isAwsCall: boolean;
  notes: MappingNotes | undefined;
}

/** For the parts of a segment that have no id in OTLP. It is the same at each attempt. */
export function derivedId({ traceId, spanId }: Span, part: string | number): string {
  return createHash('sha256').update(`${traceId}${spanId}${part}`).digest('hex').slice(0, 16);
}

function frameOf({ name, location }: StackFrame, language: string): Json {
  const { file, line = 0 } = placeOf(location);
  const label = language === 'java' ? name.slice(name.indexOf('/') + 1) : name;
  return { path: file || location, line, label };
}

function thrownIn(heading: string): Thrown {
  const [type = '', ...message] = heading.split(':');
  return { type, message: message.join(':').trimStart(), stack: [] };
}

/** Python prints the oldest exception first, its outermost frame first, and its heading last. */
function pythonChain(top: Thrown, lines: StackLine[]): Thrown[] {
  const chain = [top];
  let heading: string[] | undefined;
  for (const line of lines.toReversed()) {
    if (line.type === 'text') {
      if (line.text.startsWith(PYTHON_CHAIN)) heading = [];
      else heading?.unshift(line.text);
      continue;
    }
    if (heading) chain.push(thrownIn(heading.join('\n')));
    heading = undefined;
    chain.at(-1)?.stack.push(frameOf(line, 'python'));
  }
  return chain;
}

function chainOf(top: Thrown, stack: string, language: string): Thrown[] {
  const lines = parseStackTrace(stack);
  if (language === 'python') return pythonChain(top, lines);
  const chain = [top];
  let isSuppressed = false;
  for (const line of lines) {
    if (line.type === 'frame') {
      if (!isSuppressed) chain.at(-1)?.stack.push(frameOf(line, language));
    } else if (line.text.startsWith('Caused by: ')) {
      isSuppressed = false;
      chain.push(thrownIn(line.text.slice('Caused by: '.length)));
    } else if (/^\s+Suppressed: /.test(line.text)) isSuppressed = true;
  }
  return chain;
}

function exceptionsIn(event: SpanEvent, path: string, { language, notes }: CauseOptions): Thrown[] {
  const attributes = attributeMap(event.attributes);
  const [type = '', message = '', stack] = [...EXCEPTION_FIELDS.keys()].map((key) => textOf(attributes.get(key)));
  const top = { type, message, stack: [] };
  const chain = stack && LANGUAGES.includes(language) ? chainOf(top, stack, language) : [top];
  if (!notes) return chain;
  if (event.time) notes.lost(`${path}.time`, 'An exception has no field for it.');
  for (const key of attributes.keys()) {
    const [field, from] = [EXCEPTION_FIELDS.get(key), attributePath(key, path)];
    if (!field) notes.lost(from, 'An exception has no field for it.');
    else if (field !== 'stack' || chain.some((each) => each.stack.length > 0)) {
      notes.renamed(from, `cause.exceptions[].${field}`);
    } else if (LANGUAGES.includes(language)) notes.lost(from, 'No frames can be read from it.');
    else notes.lost(from, `Stacks are read only where telemetry.sdk.language is one of ${LANGUAGES.join(', ')}.`);
  }
  return chain;
}

/** One failed attempt of an AWS SDK's call. */
function failedAttemptIn({ name, attributes, time }: SpanEvent): Thrown | undefined {
  if (name !== 'HTTP request failure') return undefined;
  const fields = attributeMap(attributes);
  const [status, words] = [fields.get('http.response.status_code'), fields.get('aws.http.error_message')];
  if (status === undefined || words === undefined) return undefined;
  const message = [valueText(status), (Number(time / 1000n) / 1e6).toFixed(6), valueText(words)].join('@');
  return { type: 'aws.http.error.event', message, stack: [] };
}

export function causeOf(span: Span, attributes: Unplaced, options: CauseOptions): Json {
  const { notes, isRemote, isAwsCall } = options;
  const exceptions: Json[] = [];
  const add = (chain: Thrown[], remote?: boolean): void => {
    for (const [index, { type, message, stack }] of chain.entries()) {
      const cause = index < chain.length - 1 ? derivedId(span, exceptions.length + 1) : undefined;
      const id = derivedId(span, exceptions.length);
      exceptions.push({ id, message, type, remote, cause, stack: stack.length > 0 ? stack : undefined });
    }
  };
  for (const [index, event] of span.events.entries()) {
    const path = `events[${index}]`;
    const attempt = isAwsCall && failedAttemptIn(event);
    if (event.name === 'exception') add(exceptionsIn(event, path, options), isRemote);
    else if (attempt) {
      add([attempt], true);
      notes?.renamed(path, 'cause.exceptions[]');
    } else notes?.lost(`${path} (${event.name})`, 'Of a span’s events, X-Ray takes only exceptions.');
  }
  if (exceptions.length === 0 && span.statusCode === STATUS_ERROR) {
    const field = 'cause.exceptions[].message';
    if (span.statusMessage) notes?.renamed('statusMessage', field);
    const message = span.statusMessage || attributes.place(field, 'http.status_text');
    attributes.remove(['http.status_text']);
    if (message) add([{ type: '', message, stack: [] }]);
  } else if (span.statusMessage) notes?.lost('statusMessage', 'It is kept only for an error with no exception.');
  return exceptions.length > 0 ? { exceptions } : undefined;
}
