/** A config as it is read and resolved: values that remember where they were written. Nodes can be shared. */
import type { ConfigPath, ConfigProblem, Origin, OriginLookup } from './problems';

export type Scalar = string | number | bigint | boolean | null;
export type Entries = Map<string, ConfigNode>;

export interface ConfigNode {
  value: Scalar | ConfigNode[] | Entries;
  /** For a map's entry, the place of its key. */
  origin?: Origin;
  /** What a whole-value reference held, before that was read as YAML. */
  text?: string;
  /** Why a whole-value reference could only be read as text. */
  notYaml?: string;
  /** For text that may itself be YAML: where its character at a position was written. */
  placeWithin?: OriginLookup;
  /** From a list's `!mode=append` tag. */
  append?: { duplicates: boolean };
}

export function toPlain({ value }: ConfigNode): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, node]) => [key, toPlain(node)]));
  return Array.isArray(value) ? value.map(toPlain) : value;
}

export function entriesOf(node: ConfigNode | undefined): Entries {
  return node?.value instanceof Map ? node.value : new Map<string, ConfigNode>();
}

function childOf({ value }: ConfigNode, key: PropertyKey): ConfigNode | undefined {
  if (value instanceof Map) return value.get(String(key));
  return Array.isArray(value) && typeof key === 'number' ? value[key] : undefined;
}

export function nodeAt(root: ConfigNode, path: ConfigPath): ConfigNode | undefined {
  return path.reduce<ConfigNode | undefined>((node, key) => node && childOf(node, key), root);
}

/** A tree that holds only this node, at this path. */
export function nested(path: readonly string[], leaf: ConfigNode): ConfigNode {
  return path.reduceRight((node, key) => ({ value: new Map([[key, node]]), origin: leaf.origin }), leaf);
}

/** Gives a problem the place of its path or, where a key is missing, of the nearest section around it. */
export function locate(problem: ConfigProblem, root: ConfigNode): ConfigProblem {
  if (problem.source !== undefined || problem.line !== undefined) return problem;
  const trail = problem.path.map((_, index) => nodeAt(root, problem.path.slice(0, index + 1)));
  return { ...problem, ...trail.findLast((node) => node?.origin)?.origin };
}
