/** Reads syslog messages, by RFC 3164 or RFC 5424. */
import { z } from 'zod';
import { toAttributes } from '../../../../otlp/attributes';
import { DecodeError } from '../../../../otlp/errors';
import type { Attribute, Value } from '../../../../otlp/model';
import { TimeLayout } from '../../../component/ottl/functions/time/layout';
import { locationNamed } from '../../../component/ottl/functions/time/zones';
import { presentParts } from '../../../component/ottl/functions/parsers/present-parts';
import type { Step } from './fields';
import { textParser, textSettings } from './parsers';
import { rfc3339Nanos } from './times';

export const syslogSettings = textSettings.extend({
  protocol: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['rfc3164', 'rfc5424'])),
  location: z.string().default('UTC'),
  allow_skip_pri_header: z.boolean().default(false),
  enable_octet_counting: z.boolean().default(false),
  max_octets: z.int().nonnegative().default(0),
  non_transparent_framing_trailer: z.enum(['LF', 'NUL']).optional(),
});
type Settings = z.output<typeof syslogSettings>;

const DEFAULT_MAX_OCTETS = 8192;
// prettier-ignore
const FACILITIES = [
  'kern', 'user', 'mail', 'daemon', 'auth', 'syslog', 'lpr', 'news', 'uucp', 'cron', 'authpriv', 'ftp', 'ntp',
  'security', 'console', 'cron2', 'local0', 'local1', 'local2', 'local3', 'local4', 'local5', 'local6', 'local7',
];
// prettier-ignore
const SEVERITIES = [
  ['emerg', 21], ['alert', 19], ['crit', 18], ['err', 17], ['warning', 13], ['notice', 10], ['info', 9], ['debug', 5],
] as const;

const HEADER_3164 = /^([A-Z][a-z]{2}) ([ \d]\d \d\d:\d\d:\d\d) (?:(\S+) )?(?:([^\s:[]{1,48})(?:\[([^\]]*)\])?: )?/;
const HEADER_5424 = /^([1-9]\d{0,2}) (\S+) (\S{1,255}) (\S{1,48}) (\S{1,128}) (\S{1,32}) /;
const ELEMENT = /\[([^\s="\]]{1,32})((?: [^\s="\]]{1,32}="[^"\\]*(?:\\.[^"\\]*)*")*)\]/gsy;
const PARAMETER = / ([^=]+)="([^"\\]*(?:\\.[^"\\]*)*)"/gs;

interface Message {
  time: bigint | undefined;
  parts: Record<string, Value | undefined>;
}

function malformed(protocol: string): never {
  throw new DecodeError(`the line is not a syslog message by ${protocol}`);
}

function bsdReader(location: string): (text: string) => Message {
  const [layout, place] = [new TimeLayout('%b %d %H:%M:%S'), locationNamed(location)];
  return (text) => {
    const [header, month, rest = '', hostname, appname, procId] = HEADER_3164.exec(text) ?? malformed('RFC 3164');
    const parts = { hostname, appname, proc_id: procId, message: text.slice(header.length) || undefined };
    return { time: layout.parse(`${month} ${rest.replace(/^ /, '0')}`, place).nanos, parts };
  };
}

function parametersOf(text: string): Attribute[] {
  return [...text.matchAll(PARAMETER)].map(([, key = '', value = '']) => ({
    key,
    value: value.replace(/\\(["\\\]])/g, '$1'),
  }));
}

function readIetf(text: string): Message {
  const [header, ...fields] = HEADER_5424.exec(text) ?? malformed('RFC 5424');
  const [version = '', time, hostname, appname, procId, msgId] = fields.map((each) =>
    each === '-' ? undefined : each,
  );
  const rest = text.slice(header.length);
  const elements = [...rest.matchAll(ELEMENT)];
  const end = rest.startsWith('-') ? 1 : elements.reduce((length, [whole]) => length + whole.length, 0);
  if (end === 0 || (rest[end] ?? ' ') !== ' ') malformed('RFC 5424');
  const entries = elements.map(([, key = '', parameters = '']) => ({
    key,
    value: { entries: parametersOf(parameters) },
  }));
  const parts = {
    version: BigInt(version),
    hostname,
    appname,
    proc_id: procId,
    msg_id: msgId,
    structured_data: entries.length > 0 ? { entries } : undefined,
    message: rest.slice(end + 1) || undefined,
  };
  return { time: time === undefined ? undefined : rfc3339Nanos(time), parts };
}

function unframed(text: string, settings: Settings): string {
  if (settings.non_transparent_framing_trailer === 'NUL') return text.replace(/\0$/, '');
  if (!settings.enable_octet_counting) return text;
  const [prefix, length] = /^(\d+) /.exec(text) ?? malformed('octet counting');
  const bytes = Buffer.from(text.slice(prefix.length));
  if (Number(length) > Math.min(bytes.length, settings.max_octets || DEFAULT_MAX_OCTETS)) malformed('octet counting');
  return bytes.toString('utf8', 0, Number(length));
}

export function syslogParser(settings: Settings): Step {
  const { protocol, enable_octet_counting: isCounted, non_transparent_framing_trailer: trailer } = settings;
  if (isCounted && trailer) throw new Error('takes enable_octet_counting or non_transparent_framing_trailer, not both');
  if ((isCounted || trailer) && protocol !== 'rfc5424') throw new Error('framing needs the protocol rfc5424');
  const read = protocol === 'rfc5424' ? readIetf : bsdReader(settings.location);
  return textParser(settings, (line, { log }) => {
    const text = unframed(line, settings);
    const [head = '', digits] = /^<(\d{1,3})>/.exec(text) ?? [];
    if (digits === undefined && !settings.allow_skip_pri_header) {
      throw new DecodeError('the line has no priority such as <34>: set allow_skip_pri_header');
    }
    const { time, parts } = read(text.slice(head.length));
    log.time = time ?? log.time;
    if (digits === undefined) return presentParts(parts);
    const priority = Number(digits);
    const facility = FACILITIES[priority >> 3] ?? malformed(protocol);
    const origin = toAttributes({
      priority: BigInt(priority),
      facility: BigInt(priority >> 3),
      facility_text: facility,
    });
    // As in the Collector, the severity of a message with no time stays an attribute.
    if (time === undefined) parts.severity = BigInt(priority & 7);
    else [log.severityText, log.severityNumber] = SEVERITIES[priority & 7] ?? SEVERITIES[0];
    return { entries: [...origin, ...presentParts(parts).entries] };
  });
}
