/** The config that the `opentelemetry-collector` chart would make of a values file. */
import type { ConfigPath, ConfigProblem } from '../problems';
import type { Budget } from '../resolve/budget';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { configInString, isMapAt, looksLikeConfig, textAt } from './found';
import type { FoundConfig } from './found';
import { chartDefaults, withPresets } from './helm-chart';

const MODES = ['daemonset', 'deployment', 'statefulset'];
const COLLECTOR_KEY = /^(?:opentelemetry|otel)[-_]?(?:col|collector)/i;
const MAX_NESTING = 3;

/** An umbrella chart has the values under its subchart's name or alias, and may have several. */
export function configsInValues(
  values: ConfigNode,
  owner: string[],
  budget: Budget,
  path: string[] = [],
): FoundConfig[] {
  if (nodeAt(values, ['enabled'])?.value === false) return [];
  const own = configOf(values, path, budget);
  if (own) return [{ ...own, name: [...owner, ...path].join('/') }];
  if (path.length === MAX_NESTING) return [];
  return [...entriesOf(values)].flatMap(([key, child]) => configsInValues(child, owner, budget, [...path, key]));
}

function configOf(values: ConfigNode, path: string[], budget: Budget): Omit<FoundConfig, 'name'> | undefined {
  const [alternate, config] = [nodeAt(values, ['alternateConfig']), nodeAt(values, ['config'])];
  const written = entriesOf(alternate).size > 0 ? alternate : config;
  const origin = written?.origin ?? values.origin;
  const asText = written && configInString(written, budget);
  if (asText) return { ...asText, line: origin?.line };

  const hasMode = MODES.includes(textAt(values, ['mode']) ?? '');
  const hasPresets = isMapAt(values, ['presets']);
  const isNamed = COLLECTOR_KEY.test(path.at(-1) ?? '');
  const isTop = path.length === 0;
  const hasConfig = written !== undefined && looksLikeConfig(written);
  if (!hasConfig && !(hasMode && (isTop || isNamed || hasPresets)) && !(hasPresets && (isTop || isNamed)))
    return undefined;

  const warnings: ConfigProblem[] = [];
  const filled = written && fillTemplates(written, values, [], warnings);
  const found = { errors: [], warnings, line: origin?.line };
  // `collectors` is the kube-stack chart's, whose keys look the same and whose defaults differ.
  if (path[0] === 'collectors' || !(isTop || isNamed || hasMode || hasPresets || written === alternate)) {
    const message = `is read as written, since only the opentelemetry-collector chart's defaults are known: "helm template" prints all of it`;
    warnings.push({ ...origin, path: [], message: `${[...path, 'config'].join('.')} ${message}` });
    return filled && hasConfig ? { ...found, node: filled } : undefined;
  }
  const base = filled && written === alternate ? filled : overDefaults(chartDefaults(origin), filled);
  return { ...found, node: withPresets(base, values) };
}

/** Helm's merge: maps are joined, `null` removes a default, and anything else replaces it. */
function overDefaults(defaults: ConfigNode, given: ConfigNode | undefined): ConfigNode {
  if (!given || given.value === null) return defaults;
  if (!(defaults.value instanceof Map && given.value instanceof Map)) return given;
  const entries = new Map(defaults.value);
  for (const [key, node] of given.value) {
    const existing = entries.get(key);
    if (existing && node.value === null) entries.delete(key);
    else entries.set(key, existing ? overDefaults(existing, node) : node);
  }
  return { ...given, value: entries };
}

/** The chart runs its config through Go's templates. Of those, a value's name and a quoted text need no cluster. */
function fillTemplates(node: ConfigNode, values: ConfigNode, path: ConfigPath, warnings: ConfigProblem[]): ConfigNode {
  const { value, origin } = node;
  const inner = (child: ConfigNode, key: PropertyKey): ConfigNode =>
    fillTemplates(child, values, [...path, key], warnings);
  if (value instanceof Map)
    return { ...node, value: new Map([...value].map(([key, child]) => [key, inner(child, key)])) };
  if (Array.isArray(value)) return { ...node, value: value.map(inner) };
  if (typeof value !== 'string') return node;
  const filled = value.replace(
    /\{\{-? *(?:`([^`]*)`|"([^"\\]*)"|\.Values\.([\w.]+)|[^{}]*) *-?\}\}/g,
    (action, raw?: string, quoted?: string, name?: string) => {
      const text = raw ?? quoted ?? (name === undefined ? undefined : textAt(values, name.split('.')));
      if (text === undefined)
        warnings.push({ ...origin, path, message: `${action} stays as written: only Helm can fill it in` });
      return text ?? action;
    },
  );
  return { ...node, value: filled };
}
