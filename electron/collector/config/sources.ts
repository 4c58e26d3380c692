import { existsSync } from 'node:fs';
import { messageOf } from '../../shared/errors';
import { readManifest, selectConfig } from './manifests/find';
import { maskUrls } from './mask';
import { ConfigError } from './problems';
import type { ConfigProblem, OriginLookup } from './problems';
import { entriesOf } from './tree';
import type { ConfigNode } from './tree';
import { merge, splitKeys } from './resolve/merge';
import { parseUri } from './resolve/providers';
import type { Uri } from './resolve/providers';
import type { Resolution } from './resolve/resolution';
import { readYaml } from './resolve/yaml';
import type { YamlReading } from './resolve/yaml';

export interface SourceRequest {
  /** The `--config` values: paths or URIs. `#NAME` at the end picks one of a manifest's configs. */
  config: string[];
  /** YAML that stands in for them, as from the editor. */
  text?: string;
  /** Picks one of the configs, where `text` is a manifest with several. */
  select?: string;
  /** The `--set` values, such as `processors.batch.timeout=2s`. */
  set?: string[];
}

interface Source {
  uri: Uri;
  /** How problems name it. */
  name?: string;
  hasLines: boolean;
  selector?: string;
}

export function fromConfigFlag(value: string): Source {
  const whole = parseUri(value) ?? { scheme: 'file', rest: value };
  if (whole.scheme === 'yaml') return { uri: whole, name: '--config yaml', hasLines: value.includes('\n') };
  // A file's own name, and a variable's default, may have a # too.
  const isWhole =
    whole.scheme === 'file' ? existsSync(whole.rest) : whole.scheme === 'env' && whole.rest.includes(':-');
  const [, rest = whole.rest, selector] = (isWhole ? null : /^(.+)#([^#]+)$/s.exec(whole.rest)) ?? [];
  const name = whole.scheme === 'file' ? rest : maskUrls(`${whole.scheme}:${rest}`);
  return { uri: { ...whole, rest }, name, hasLines: true, selector };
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
  { config, text, select, set = [] }: SourceRequest,
  appendLists: boolean,
  resolution: Resolution,
): Promise<ConfigNode> {
  const sources =
    text === undefined
      ? config.map(fromConfigFlag)
      : [{ uri: { scheme: 'yaml', rest: text }, hasLines: true, selector: select }];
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

/** The text itself, or the config that it holds as a manifest. */
function readConfigIn(
  text: string,
  place: OriginLookup,
  { name, selector }: Source,
  resolution: Resolution,
): YamlReading {
  const failure = (problem: ConfigProblem): YamlReading => ({ node: { value: null }, errors: [problem], warnings: [] });
  const manifest = readManifest(text, place);
  // An editor's choice outlasts the edits that make it needless.
  const isDraft = name === undefined;
  if (!manifest) {
    if (selector !== undefined && !isDraft) {
      resolution.warnings.push({ source: name, path: [], message: `#${selector} is ignored: this is no manifest` });
    }
    return readYaml(text, place, resolution.budget);
  }
  const { configs, error } = manifest;
  if (error) return failure(error);
  const howToChoose = isDraft ? 'Choose one of these' : `Name one of these, as in --config ${name}#${configs[0]?.name}`;
  const chosen = selectConfig(configs, isDraft && configs.length === 1 ? undefined : selector, howToChoose);
  if (typeof chosen === 'string') return failure({ source: name, path: [], message: chosen });
  resolution.chosenInManifest = chosen.name;
  return chosen;
}

async function readSource(source: Source, resolution: Resolution): Promise<ConfigNode | undefined> {
  const { uri, name, hasLines } = source;
  const named = name === undefined ? {} : { source: name };
  let text: string | undefined;
  try {
    text = await resolution.retrieve(uri);
  } catch (error) {
    resolution.errors.push({ ...named, path: [], message: `cannot be read: ${messageOf(error)}` });
    return undefined;
  }
  if (text === undefined) resolution.warnings.push({ ...named, path: [], message: 'the variable is not set' });

  const place: OriginLookup = (at) => ({ ...named, ...(hasLines && at) });
  const { node, errors, warnings } = readConfigIn(text ?? '', place, source, resolution);
  if (node.value !== null && !(node.value instanceof Map)) {
    errors.push({ ...node.origin, path: [], message: 'a config is a map, with keys such as receivers and service' });
  }
  resolution.errors.push(...errors);
  resolution.warnings.push(...warnings);
  return errors.length === 0 ? node : undefined;
}
