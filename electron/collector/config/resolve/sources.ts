import { messageOf } from '../../../shared/errors';
import { maskUrls } from '../mask';
import { ConfigError } from '../problems';
import { entriesOf } from '../tree';
import type { ConfigNode } from '../tree';
import { merge, splitKeys } from './merge';
import { parseUri } from './providers';
import type { Uri } from './providers';
import type { Resolution } from './resolution';
import { readYaml } from './yaml';

export interface SourceRequest {
  /** The `--config` values: paths or URIs. */
  config: string[];
  /** YAML that stands in for them, as from the editor. */
  text?: string;
  /** The `--set` values, such as `processors.batch.timeout=2s`. */
  set?: string[];
}

interface Source {
  uri: Uri;
  /** How problems name it. */
  name?: string;
  hasLines: boolean;
}

function fromConfigFlag(value: string): Source {
  const uri = parseUri(value) ?? { scheme: 'file', rest: value };
  if (uri.scheme === 'yaml') return { uri, name: '--config yaml', hasLines: value.includes('\n') };
  return { uri, name: uri.scheme === 'file' ? uri.rest : maskUrls(value), hasLines: true };
}

function fromSetFlag(flag: string): Source {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(flag) ?? [];
  if (key === undefined || value === undefined) {
    const message = `--set takes key=value, such as processors.batch.timeout=2s, not "${flag}"`;
    throw new ConfigError([{ path: [], message }]);
  }
  const rest = `${key.trim().replaceAll('.', '::')}: ${value.trim()}`;
  return { uri: { scheme: 'yaml', rest }, name: `--set ${key}`, hasLines: false };
}

/** Reads the sources and merges them in order. Throws ConfigError if any cannot be read. */
export async function readSources(
  { config, text, set = [] }: SourceRequest,
  appendLists: boolean,
  resolution: Resolution,
): Promise<ConfigNode> {
  const sources =
    text === undefined ? config.map(fromConfigFlag) : [{ uri: { scheme: 'yaml', rest: text }, hasLines: true }];
  let root: ConfigNode = { value: new Map() };
  let isComplete = true;
  for (const source of [...sources, ...set.map(fromSetFlag)]) {
    const node = await readSource(source, resolution);
    if (!node) isComplete = false;
    else if (node.value !== null) root = merge(root, splitKeys(node), appendLists);
  }
  if (isComplete && entriesOf(root).size === 0) throw new ConfigError([{ path: [], message: 'it is empty' }]);
  if (!isComplete) throw new ConfigError(resolution.errors);
  return root;
}

async function readSource({ uri, name, hasLines }: Source, resolution: Resolution): Promise<ConfigNode | undefined> {
  const named = name === undefined ? {} : { source: name };
  let text: string | undefined;
  try {
    text = await resolution.retrieve(uri);
  } catch (error) {
    resolution.errors.push({ ...named, path: [], message: `cannot be read: ${messageOf(error)}` });
    return undefined;
  }
  if (text === undefined) resolution.warnings.push({ ...named, path: [], message: 'the variable is not set' });

  const { node, errors, warnings } = readYaml(
    text ?? '',
    (at) => ({ ...named, ...(hasLines && at) }),
    resolution.budget,
  );
  if (node.value !== null && !(node.value instanceof Map)) {
    errors.push({ ...node.origin, path: [], message: 'a config is a map, with keys such as receivers and service' });
  }
  resolution.errors.push(...errors);
  resolution.warnings.push(...warnings);
  return errors.length === 0 ? node : undefined;
}
