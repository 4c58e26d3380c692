/** The event formats of security products, CEF and LEEF. A syslog header in front of either is skipped. */
import { distinctAttributes } from '../../../../../otlp/attributes';
import type { Attribute, ValueMap } from '../../../../../otlp/model';
import { fail } from '../../error';
import { define, text, type Functions } from '../define';

const CEF_HEADER = [
  'version',
  'device_vendor',
  'device_product',
  'device_version',
  'device_event_class_id',
  'name',
  'severity',
];
const LEEF_HEADER = ['version', 'vendor', 'product.name', 'product.version', 'event.id'];
const LINE_BREAKS: Record<string, string> = { n: '\n', r: '\r' };

function after(marker: string, line: string): string {
  const at = line.indexOf(marker);
  return at < 0 ? fail(`the text has no ${marker}`) : line.slice(at + marker.length);
}

function event(prefix: string, names: string[], header: string[], restName: string, rest: Attribute[]): ValueMap {
  if (header.length < names.length || !header[0])
    fail(`the header needs a version and ${names.length - 1} more fields`);
  const entries = names.map((name, index) => ({ key: `${prefix}.${name}`, value: header[index] ?? '' }));
  return { entries: [...entries, { key: `${prefix}.${restName}`, value: { entries: distinctAttributes(rest) } }] };
}

function parseCef(line: string): ValueMap {
  const body = after('CEF:', line);
  const header: string[] = [];
  let [field, at] = ['', 0];
  for (; at <= body.length && header.length < CEF_HEADER.length; at++) {
    if (body[at] === '\\' && /[\\|]/.test(body.charAt(at + 1))) field += body.charAt(++at);
    else if (at < body.length && body[at] !== '|') field += body.charAt(at);
    else {
      header.push(field);
      field = '';
    }
  }
  // A value runs up to the next key, spaces included.
  const [, ...parts] = body.slice(at).split(/(?:^| )(\w+)=/);
  const extensions: Attribute[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const written = parts[index + 1] ?? '';
    const value = (index + 2 < parts.length ? written : written.trimEnd()).replace(
      /\\([\\=nr])/g,
      (_, letter: string) => LINE_BREAKS[letter] ?? letter,
    );
    extensions.push({ key: parts[index] ?? '', value });
  }
  return event('cef', CEF_HEADER, header, 'extensions', extensions);
}

/** One character, or its code such as `0x5e`. */
function leefDelimiter(written: string): string {
  if (/^0x[\da-f]{2}$/i.test(written)) return String.fromCharCode(Number(written));
  return written.length > 1 ? fail('the delimiter is not one character') : written || '\t';
}

function parseLeef(line: string): ValueMap {
  const header = after('LEEF:', line).split('|');
  const rest = header.splice(LEEF_HEADER.length);
  if (header[0] !== '1.0' && header[0] !== '2.0') fail('the version of LEEF is neither 1.0 nor 2.0');
  const namesDelimiter = header[0] === '2.0' && !rest[0]?.includes('=');
  const delimiter = leefDelimiter(namesDelimiter ? (rest.shift() ?? '') : '');
  const attributes = rest
    .join('|')
    .split(delimiter)
    .flatMap((pair) => {
      const at = pair.indexOf('=');
      return at > 0 ? { key: pair.slice(0, at), value: pair.slice(at + 1) } : [];
    });
  return event('leef', LEEF_HEADER, header, 'attributes', attributes);
}

export const securityLogConverters: Functions = {
  ParseCEF: define([text('target')], parseCef),
  ParseLEEF: define([text('target')], parseLeef),
};
