/** URLs as Go reads them. The WHATWG parser won't do: it refuses a relative URL, and rewrites ports and paths. */
import type { Value, ValueMap } from '../../../../../otlp/model';
import { groupBy } from '../../../../../shared/group-by';
import { fail } from '../../error';
import { checkedLate, define, nonEmptyText, type Functions } from '../define';
import { presentParts } from './present-parts';

const PARTS = /^(?:([a-z][a-z\d+.-]*):)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^\s"#/:?@[\\\]^`{|}]*))(?::(\d*))?$/;
const UNSAFE_IN_LOGIN = /[^\w.~$&+,;=-]/gu;

const malformed = (): never => fail('the text is not a URL');

function decode(text: string): string {
  if (!text.includes('%')) return text;
  if (/%(?![\da-f]{2})/i.test(text)) malformed();
  return text.replace(/(?:%..)+/g, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

const encode = (text: string, unsafe: RegExp): string =>
  text.replace(unsafe, (character) => Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'));

/** Go keeps the spelling of a part that needs no more escapes, and else escapes it anew. */
function respeller(alsoSafe: string): (written: string) => string {
  const needsEscape = new RegExp(`[^\\w.~$&+,/:;=@!'()*[\\]%${alsoSafe}-]`);
  const unsafe = new RegExp(`[^\\w.~$&+,/:;=@${alsoSafe}-]`, 'gu');
  return (written) => (needsEscape.test(written) ? encode(decode(written), unsafe) : written);
}

export const respellPath = respeller('');
const respellFragment = respeller('?!()*');

/** What the Collector gives for a text that starts with `?`. */
function queryOnly(query: string): ValueMap {
  const values = [...groupBy([...new URLSearchParams(query)], ([key]) => key)];
  const entries = values.map(([key, pairs]) => ({ key, value: pairs.map(([, value]) => value) }));
  return { entries: [{ key: 'query', value: { entries } }] };
}

function parseUrl(written: string): ValueMap {
  if (written.startsWith('?')) return queryOnly(written.slice(1));
  const [, scheme = '', rest = '', query, fragment] = PARTS.exec(written) ?? [];
  if (/(?=\p{ASCII})\p{Cc}/u.test(written) || (!scheme && /^[^/]*:/.test(rest))) malformed();
  const opaque = scheme && !rest.startsWith('/') ? rest : '';
  const [, authority, rawPath = ''] = /^(?:\/\/([^/]*))?(.*)$/s.exec(opaque ? '' : rest) ?? [];
  const at = authority?.lastIndexOf('@') ?? -1;
  const userInfo = at < 0 ? undefined : authority?.slice(0, at);
  if (/[^\w.:~!$&'()*+,;=%@-]/.test(userInfo ?? '')) malformed();
  const hostAndPort = authority?.slice(at + 1) ?? '';
  const [, literalHost, namedHost = '', port] = HOST_AND_PORT.exec(hostAndPort) ?? malformed();
  const [username, ...passwordParts] = userInfo?.split(':').map(decode) ?? [];
  const password = passwordParts.length > 0 ? passwordParts.join(':') : undefined;
  const login =
    username === undefined
      ? undefined
      : encode(username, UNSAFE_IN_LOGIN) + (password === undefined ? '' : `:${encode(password, UNSAFE_IN_LOGIN)}`);
  const path = decode(rawPath);
  const original = [
    scheme && `${scheme.toLowerCase()}:`,
    authority === undefined
      ? opaque
      : `//${login === undefined ? '' : `${login}@`}${encode(hostAndPort, /\P{ASCII}/gu)}`,
    respellPath(rawPath),
    query === undefined ? '' : `?${query}`,
    fragment ? `#${respellFragment(fragment)}` : '',
  ];
  const parts: Record<string, Value | undefined> = {
    'url.original': original.join(''),
    'url.scheme': scheme.toLowerCase(),
    'url.domain': decode(literalHost ?? namedHost),
    'url.path': path,
    'url.port': port ? BigInt.asIntN(64, BigInt(port)) : undefined,
    // As in the Collector, this is all that follows the last dot, slashes included.
    'url.extension': (path.includes('.') && path.slice(path.lastIndexOf('.') + 1)) || undefined,
    'url.query': query || undefined,
    'url.fragment': fragment ? decode(fragment) : undefined,
    'url.user_info': login,
    'url.username': username || undefined,
    'url.password': password,
  };
  return presentParts(parts);
}

export const urlConverters: Functions = { URL: define([checkedLate(nonEmptyText('u_r_i'))], parseUrl) };
