/** The logs of web servers: the Common Log Format, its "combined" form, and the W3C's extended format. */
import { distinctAttributes } from '../../../../../otlp/attributes';
import type { ValueMap } from '../../../../../otlp/model';
import { fail } from '../../error';
import { choice, define, optional, text, type Functions } from '../define';
import { parseInteger } from '../types';
import { presentParts } from './present-parts';

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
const COMMON = String.raw`^(\S+) (\S+) (\S+) \[([^\]]+)\] ${QUOTED} (\S+) (\S+)`;
const FORMATS = { clf: new RegExp(`${COMMON}$`), combined: new RegExp(`${COMMON} ${QUOTED} ${QUOTED}$`) };

const unescaped = (field: string | undefined): string | undefined => field?.replace(/\\(["\\])/g, '$1');

function parseLine(line: string, format: keyof typeof FORMATS): ValueMap {
  const [, host, identity, user, timestamp, request, status = '', bytes = '', referer, agent] =
    FORMATS[format].exec(line.trim()) ?? fail(`the line is not in the ${format} format`);
  const [, method, uri, protocol] = /^(\S+) (\S+) (.+)$/.exec(unescaped(request) ?? '') ?? [];
  return presentParts({
    'clf.remote_host': host,
    'clf.rfc931': identity,
    'clf.auth_user': user,
    'clf.timestamp': timestamp,
    'clf.request': unescaped(request),
    'clf.method': method,
    'clf.request_uri': uri,
    'clf.protocol': protocol,
    'clf.status': parseInteger(status, 10),
    'clf.bytes': bytes === '-' ? undefined : parseInteger(bytes, 10),
    'clf.referer': unescaped(referer),
    'clf.user_agent': unescaped(agent),
  });
}

const ELF_DIRECTIVES = ['version', 'date', 'software', 'remark', 'start-date', 'end-date'];

function elfValue(written: string): string {
  if (!written.startsWith('"')) return written;
  return written.length > 1 && written.endsWith('"')
    ? written.slice(1, -1).replaceAll('""', '"')
    : fail('a quote is never closed');
}

/** A whole file, or a part that starts with its directives. */
function parseExtended(source: string): ValueMap {
  const directives: Record<string, string> = {};
  const entries: ValueMap[] = [];
  let fields: string[] = [];
  for (const line of source.split('\n').map((each) => each.trim())) {
    if (line.startsWith('#')) {
      const [, written = '', value = ''] = /^#([\w-]+):\s*(.*)$/.exec(line) ?? [];
      const name = written.toLowerCase();
      if (name === 'fields') fields = value.split(/\s+/);
      else if (ELF_DIRECTIVES.includes(name)) directives[`elf.${name.replace('-', '_')}`] = value;
    } else if (line) {
      if (fields.length === 0) fail('an entry comes before #Fields');
      const values = (line.match(/"(?:[^"]|"")*"?|\S+/g) ?? []).map(elfValue);
      entries.push({ entries: distinctAttributes(fields.map((key, index) => ({ key, value: values[index] ?? '-' }))) });
    }
  }
  if (!directives['elf.version']) fail('the text has no #Version');
  return presentParts({ ...directives, 'elf.fields': fields, 'elf.entries': entries });
}

export const accessLogConverters: Functions = {
  ParseELF: define([text('target')], parseExtended),
  ParseCLF: define([text('target'), optional(choice('format', ['clf', 'combined']), 'clf')], parseLine),
};
