/** Hides a config's secrets. They are told by their keys, since a component that Spanlight lacks has no schema. */
import { isConfigMap } from '../component/schema/config-map';
import type { ConfigMap } from '../component/schema/config-map';

const MASK = '[REDACTED]';
const SHORTEST_SECRET = 4;
const SECRET_NAME =
  /(?:pass(?:word|wd|phrase)|secrets?|tokens?|credentials?|authorization|cookie|(?:api|access|private|secret|licen[cs]e)key|[_.-]keys?_(?:id|pem)|^key_pem|[_.-]key|connection_?string|datasource|dsn|signature|^(?:pass|pwd|sig|inline))$/i;
const HEADERS = /(?:^|_)headers(?:_list)?$/;
/** Lists of header names, and keys that name an attribute. */
const HARMLESS_NAME = /^(?:(?:allowed|exposed)_headers|(?:routing|from|to|new|label|attribute)_key)$/;

/** Hides the login of each URL in a text, and the values of query parameters such as `token`. */
export function maskUrls(text: string): string {
  return text
    .replace(/(:\/\/)[^\s/?#"']+@/g, `$1${MASK}@`)
    .replace(/([?&;])([\w.-]+)=[^\s&;#"'}]+/g, (whole, mark: string, name: string) =>
      name === 'key' || SECRET_NAME.test(name) ? `${mark}${name}=${MASK}` : whole,
    );
}

/** The result is fit for JSON: an integer beyond 2^53 becomes a string. */
export function maskSecrets(config: ConfigMap): ConfigMap {
  return mapValues(config, (section, kind) => {
    // In these, a bare `key` names an attribute.
    const isKeySecret = kind !== 'processors' && kind !== 'connectors';
    // A component's id says nothing of what it holds.
    return isConfigMap(section) ? mapValues(section, (component) => mask(component, false, isKeySecret)) : section;
  });
}

/** Makes a function that hides, in any text, the secrets of one component's section. */
export function secretHider(section: unknown): (text: string) => string {
  const spellings = secretsIn(section, mask(section, false, true))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .map((secret) => {
      const escaped = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      // A short one, such as a header's `prod`, may well be part of an innocent word.
      return secret.length < 8 ? `(?<![a-zA-Z\\d])${escaped}(?![a-zA-Z\\d])` : escaped;
    });
  const pattern = new RegExp(spellings.join('|'), 'g');
  return (text) => (spellings.length > 0 ? text.replace(pattern, MASK) : text);
}

/** With their parts: the token after a scheme, the values in a connection string, a URL's password. */
function secretsIn(value: unknown, masked: unknown): string[] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([key, child]) => secretsIn(child, (masked as ConfigMap)[key]));
  }
  if (value === masked) return [];
  const text = String(value);
  if (masked !== MASK) return text.split(/[/:@?&;=#]/).filter((part) => !String(masked).includes(part));
  return [text, text.split(' ').at(-1) ?? '', ...text.split(';').map((part) => part.replace(/^\s*\w+=/, ''))];
}

function mapValues(map: ConfigMap, change: (value: unknown, key: string) => unknown): ConfigMap {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)]));
}

function mask(value: unknown, isSecret: boolean, isKeySecret: boolean): unknown {
  if (Array.isArray(value)) return value.map((item) => mask(item, isSecret, isKeySecret));
  if (!isConfigMap(value)) {
    if (value === null || typeof value === 'boolean') return value;
    if (isSecret) return MASK;
    if (typeof value === 'bigint') return String(value);
    return typeof value === 'string' ? maskUrls(value) : value;
  }
  // A pair such as `{key: db.password, value: …}` or `{name: X-Tenant, value: …}` keeps its label.
  const label = 'value' in value ? ['key', 'name'].find((key) => typeof value[key] === 'string') : undefined;
  return mapValues(value, (child, key) => {
    if (key === label) return child;
    const name = label !== undefined && key === 'value' ? String(value[label]) : key;
    const looksSecret = HEADERS.test(name) || SECRET_NAME.test(name) || (name === 'key' && isKeySecret);
    return mask(child, isSecret || (looksSecret && !HARMLESS_NAME.test(name)), isKeySecret);
  });
}
