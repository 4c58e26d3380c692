/** The text that an edit starts from: it gives the same config again, and its references are still references. */
import { resolve } from 'node:path';
import { writeYaml } from '../../shared/yaml-splice';
import type { ConfigMap } from '../component/schema/config-map';
import { maskSecrets } from './mask';
import type { Resolution } from './resolve/resolution';
import { fromConfigFlag } from './sources';
import type { SourceRequest } from './sources';
import { toPlain } from './tree';
import type { ConfigNode, Scalar } from './tree';

export interface Editable {
  text: string;
  /** Where `text` is a manifest: the config that was chosen in it, by name and as YAML of its own. */
  manifest?: { name: string; config: string };
  /** Secrets that came from outside the user's files, as by `--set`, under the placeholders that the text has. */
  hidden: Map<string, Scalar>;
}

const PLACEHOLDER = /(["']?)(\$\{hidden:[\w./:-]+\})\1/g;

/** `merged` is the sources merged, with nothing resolved yet. A single file stays as it was written. */
export async function editableOf(
  request: SourceRequest,
  merged: ConfigNode,
  resolution: Resolution,
): Promise<Editable> {
  const hidden: Editable['hidden'] = new Map();
  const [only, ...others] = [...request.config, ...(request.set ?? [])];
  const uri = only === undefined ? undefined : fromConfigFlag(only).uri;
  const chosen = resolution.chosenInManifest;
  const asKept = (text = ''): Editable => ({
    text,
    hidden,
    ...(chosen !== undefined && { manifest: { name: chosen, config: `${writeYaml(toPlain(merged))}\n` } }),
  });
  if (request.text !== undefined) return asKept(request.text);
  if (uri?.scheme === 'file' && others.length === 0) return asKept(await resolution.retrieve(uri));

  function written({ value, origin }: ConfigNode, masked: unknown, path: string[]): unknown {
    const inner = (node: ConfigNode, key: string): unknown => written(node, (masked as ConfigMap)[key], [...path, key]);
    if (value instanceof Map) return new Map([...value].map(([key, node]) => [key, inner(node, key)]));
    if (Array.isArray(value)) return value.map((node, index) => inner(node, String(index)));
    const isInFile = origin?.source !== undefined && resolution.files.has(resolve(origin.source));
    if (isInFile || String(masked) === String(value) || /^\$\{[\w:]+\}$/.test(String(value))) return value;
    let name = path.join('::').replace(/[^\w./:-]/g, '_');
    while (hidden.has(`\${hidden:${name}}`)) name += '_';
    hidden.set(`\${hidden:${name}}`, value);
    return `\${hidden:${name}}`;
  }
  return { text: `${writeYaml(written(merged, maskSecrets(toPlain(merged) as ConfigMap), []))}\n`, hidden };
}

/** Puts the secrets back. Each stays on its line, so that problems keep their line numbers. */
export function withSecrets(text: string, hidden: Editable['hidden']): string {
  return text.replace(PLACEHOLDER, (whole, _quote: string, placeholder: string) => {
    const value = hidden.get(placeholder);
    if (value === undefined) return whole;
    return typeof value === 'string' ? JSON.stringify(value) : String(value);
  });
}
