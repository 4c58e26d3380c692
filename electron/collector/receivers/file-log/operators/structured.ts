/** The parsers of URIs and of JSON arrays. */
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { parseJsonLine } from '../../../../formats/log-lines/json';
import { DecodeError } from '../../../../otlp/errors';
import type { Value, ValueMap } from '../../../../otlp/model';
import { isValueMap, valueJson } from '../../../../otlp/values';
import { groupBy } from '../../../../shared/group-by';
import { presentParts } from '../../../component/ottl/functions/parsers/present-parts';
import { respellPath } from '../../../component/ottl/functions/parsers/url';
import type { Step } from './fields';
import { textParser, textSettings } from './parsers';

const URI = /^(?:([a-z][a-z\d+.-]*):(?:\/\/([^/?]*)|([^/?][^?]*))?)?(\/[^?]*|\*)?(?:\?(.*))?$/is;
const AUTHORITY = /^(?:([^:]*?)(?::[^@]*)?@)?(?:\[([^\]]*)\]|([^\s:@]*))(?::(\d*))?$/;
const BAD_ESCAPE = /%(?![\da-f]{2})/i;

/** Each key has a list of values. As in Go, a pair with a semicolon or a bad escape is left out. */
function queryOf(text: string): ValueMap | undefined {
  const pairs = text.split('&').filter((pair) => !pair.includes(';') && !BAD_ESCAPE.test(pair));
  const byKey = [...groupBy([...new URLSearchParams(`?${pairs.join('&')}`)], ([key]) => key)];
  const entries = byKey.map(([key, found]) => ({ key, value: found.map(([, value]) => value) }));
  return entries.length > 0 ? { entries } : undefined;
}

function parseUri(text: string): Value {
  const [whole, scheme, authority = '', , path = '', query = ''] = URI.exec(text) ?? [];
  const [isAuthority, user, literalHost, namedHost, port] = AUTHORITY.exec(authority) ?? [];
  if (!whole || isAuthority === undefined || BAD_ESCAPE.test(path)) {
    throw new DecodeError('the text is not an absolute URI, a path or a query');
  }
  return presentParts({
    scheme: scheme?.toLowerCase(),
    user: user ? unescape(user) : undefined,
    host: literalHost ?? (namedHost || undefined),
    port: port || undefined,
    path: respellPath(path) || undefined,
    query: queryOf(query),
  });
}

export const uriParser = (settings: z.output<typeof textSettings>): Step => textParser(settings, parseUri);

export const jsonArraySettings = textSettings.extend({ header: z.string().default('') });

export function jsonArrayParser(settings: z.output<typeof jsonArraySettings>): Step {
  const keys = settings.header ? settings.header.split(',') : undefined;
  return textParser(settings, (text) => {
    const parsed = parseJsonLine(text, true);
    const values = (Array.isArray(parsed) ? parsed : []).map((value) => {
      if (Array.isArray(value)) throw new DecodeError('the array holds another array');
      return isValueMap(value) ? valueJson(value) : value;
    });
    return keys ? withKeys(keys, values) : values;
  });
}

export function withKeys(keys: string[], values: Value): ValueMap {
  if (!Array.isArray(values) || values.length !== keys.length) {
    throw new DecodeError(`the field is not a list of ${keys.length} values`);
  }
  return { entries: keys.map((key, index) => ({ key, value: values[index] ?? null })) };
}
