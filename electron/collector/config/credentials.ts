/** Finds the credentials that a config's text spells out, as opposed to those that it refers to. */
import { parseDocument } from 'yaml';
import { isConfigMap } from '../component/schema/config-map';
import type { ConfigMap } from '../component/schema/config-map';
import { readManifest } from './manifests/find';
import { maskSecrets, maskUrls } from './mask';
import { toPlain } from './tree';

/** To a variable or a file. One with a default, as in `${env:KEY:-abc}`, spells that out, and `$$` escapes one. */
const REFERENCE = /(?<!\$)\$\{(?:(?:env:)?\w+(?::-)?|file:[^}]+)\}/g;
/** What may stand beside a reference and be no secret: a scheme such as `Bearer`, or a user's name. */
const AROUND_REFERENCES = /^\s*(?:[A-Za-z-]+[ =]|[\w.@-]+:)?(?:\0[\s:]*)+$/;
const PLAIN_HEADER = /^(?:accept(?:-\w+)?|content-(?:type|encoding)|user-agent)$/i;

function spellsOutSecret(text: string, masked: string): boolean {
  const literal = text.replace(REFERENCE, '\0');
  if (masked !== maskUrls(text)) return literal.trim() !== '' && !AROUND_REFERENCES.test(literal);
  const rest = literal.replace(/:\/\/(?:[^\s/:@]*:)?\0@/g, '://').replace(/=\0(?=[&;#\s]|$)/g, '=');
  return maskUrls(rest) !== rest;
}

function pathsIn(value: unknown, masked: unknown, path: string[]): string[] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([key, child]) =>
      PLAIN_HEADER.test(key) ? [] : pathsIn(child, (masked as ConfigMap)[key], [...path, key]),
    );
  }
  return value !== masked && spellsOutSecret(String(value), String(masked)) ? [path.join('::')] : [];
}

/** Their paths, such as `exporters::otlp_http::headers::x-api-key`. Components that no pipeline uses count too. */
export function findCredentials(text: string): string[] {
  try {
    const manifest = readManifest(text, () => undefined);
    const configs = manifest?.configs.map(({ node }) => toPlain(node)) ?? [
      parseDocument(text, { merge: true, uniqueKeys: false }).toJS() as unknown,
    ];
    const paths = configs.flatMap((config) => (isConfigMap(config) ? pathsIn(config, maskSecrets(config), []) : []));
    return [...paths, ...(manifest?.secrets ?? [])];
  } catch {
    // Such a text does not start either, and that is reported.
    return [];
  }
}
