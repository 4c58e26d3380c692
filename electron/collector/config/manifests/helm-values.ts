/** The config that the `opentelemetry-collector` or `opentelemetry-kube-stack` chart would make of a values file. */
import type { ConfigPath, ConfigProblem } from '../problems';
import type { Budget } from '../resolve/budget';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { configInString, isMapAt, looksLikeConfig, textAt } from './found';
import type { FoundConfig } from './found';
import { chartDefaults, overDefaults, withPresets } from './helm-chart';
import { isKubeStack, stackCollectors, withStackPresets } from './helm-kube-stack';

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
  if (isKubeStack(values)) {
    return stackCollectors(values).map(([name, collector]) => {
      const written = nodeAt(collector, ['config']) ?? { value: new Map() };
      const warnings: ConfigProblem[] = [];
      const node = withStackPresets(fillTemplates(written, values, [], warnings), collector);
      return {
        node,
        errors: [],
        warnings,
        line: collector.origin?.line,
        name: [...owner, ...path, 'collectors', name].join('/'),
      };
    });
  }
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
  // Under `collectors` it is some other chart's, whose keys look the same and whose defaults differ.
  if (path[0] === 'collectors' || !(isTop || isNamed || hasMode || hasPresets || written === alternate)) {
    const message = `is read as written, since its chart's defaults are not known: "helm template" prints all of it`;
    warnings.push({ ...origin, path: [], message: `${[...path, 'config'].join('.')} ${message}` });
    return filled && hasConfig ? { ...found, node: filled } : undefined;
  }
  const base = filled && written === alternate ? filled : overDefaults(chartDefaults(origin), filled);
  return { ...found, node: withPresets(base, values) };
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
