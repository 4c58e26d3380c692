/** Finds the Collector configs in a file as teams keep it: Kubernetes resources, or a Helm chart's values. */
import { KINDS } from '../document';
import type { ConfigProblem, OriginLookup } from '../problems';
import { Budget } from '../resolve/budget';
import { yamlDocuments } from '../resolve/yaml';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { textAt } from './found';
import type { FoundConfig } from './found';
import { configsInValues } from './helm-values';
import { configsInResource, isResource, resourceName } from './kubernetes';

export interface Manifest {
  configs: FoundConfig[];
  /** The names of the `Secret` resources beside them. */
  secrets?: string[];
  /** Why it has none, or can't be trusted to have only these. */
  error?: ConfigProblem;
}

/** Spares most plain configs a second parse. */
const MANIFEST_KEY = /\b(?:kind|config|alternateConfig|presets|mode)["']?\s*:/;
const RESOURCE_LINE = /^kind: *["']?[A-Z]/m;
const HELM_ACTION = /\{\{-? *(?:\.Values|\.Release|include |toYaml |if )/;

function isPlainConfig(node: ConfigNode): boolean {
  const sections: string[] = [...KINDS, 'templates'];
  const hasSection = [...entriesOf(node).keys()].some((key) => sections.includes(key) || key.includes('::'));
  return (
    !isResource(node) &&
    (hasSection || nodeAt(node, ['service', 'pipelines']) !== undefined) &&
    !nodeAt(node, ['config'])
  );
}

/** Nothing, if the text is no manifest: it is then read as a config itself. Throws ConfigError for one too large. */
export function readManifest(text: string, place: OriginLookup): Manifest | undefined {
  if (!MANIFEST_KEY.test(text)) return undefined;
  const documents = yamlDocuments(text, place).filter(({ isEmpty }) => !isEmpty);
  const budget = new Budget();
  const readings = documents.map((document) => document.read(budget));
  if (readings[0] && isPlainConfig(readings[0].node)) return undefined;

  const configs = readings.flatMap(({ node, errors }) => {
    const found = isResource(node) ? configsInResource(node, budget) : configsInValues(node, ['values'], budget);
    return found.map((config) => ({ ...config, errors: [...errors, ...config.errors] }));
  });
  const kinds = readings.flatMap(({ node }) => textAt(node, ['kind']) ?? []);
  const start = { ...place({ line: 1, column: 1 }), path: [] };
  if (configs.length === 0 && readings.some(({ node }) => nodeAt(node, ['collectors']))) {
    const message = 'these values leave the config to their chart: open what "helm template" prints for them';
    return { configs, error: { ...start, message } };
  }
  if (configs.length === 0 && kinds.length === 0 && !RESOURCE_LINE.test(text)) return undefined;

  const broken = documents.find(({ syntaxError }) => syntaxError)?.syntaxError;
  if ((broken || configs.length === 0) && HELM_ACTION.test(text)) {
    const message = 'this is a Helm template, and not yet YAML: open what "helm template" prints, or the values file';
    return { configs: [], error: { ...(broken ?? start), message } };
  }
  const secrets = readings
    .filter(({ node }) => textAt(node, ['kind']) === 'Secret')
    .map(({ node }) => resourceName(node));
  if (broken || configs.length > 0) return { configs: withDistinctNames(configs), secrets, error: broken };
  const message =
    `there is no Collector config among its resources (${[...new Set(kinds)].join(', ')}): ` +
    "one is looked for in a ConfigMap's data and an OpenTelemetryCollector's spec.config";
  return { configs, error: { ...start, message } };
}

/** One name may be in several namespaces, or simply be there twice. */
function withDistinctNames(configs: FoundConfig[]): FoundConfig[] {
  const isShared = (all: FoundConfig[], { name }: FoundConfig): boolean =>
    all.filter((each) => each.name === name).length > 1;
  const spaced = configs.map((each) =>
    isShared(configs, each) && each.namespace ? { ...each, name: `${each.namespace}/${each.name}` } : each,
  );
  return spaced.map((each, index) => (isShared(spaced, each) ? { ...each, name: `${each.name}/${index + 1}` } : each));
}

/** A selector is a config's name, or whole parts of it that no other has. Gives what is wrong, if it finds no one. */
export function selectConfig(
  configs: FoundConfig[],
  selector: string | undefined,
  howToChoose: string,
): FoundConfig | string {
  const hasParts = ({ name }: FoundConfig): boolean =>
    `/${name}/`.toLowerCase().includes(`/${selector}/`.toLowerCase());
  const matching = selector === undefined ? configs : configs.filter(hasParts);
  const chosen = matching.length === 1 ? matching[0] : matching.find(({ name }) => name === selector);
  if (chosen) return chosen;
  const fault =
    matching.length === 0
      ? `it has no config "${selector}"`
      : `it has ${matching.length} Collector configs${selector === undefined ? '' : ` that "${selector}" fits`}`;
  const choices = (matching.length > 0 ? matching : configs).map(
    ({ name, line }) => `\n    ${name}${line ? ` (line ${line})` : ''}`,
  );
  return `${fault}. ${howToChoose}:${choices.join('')}`;
}
