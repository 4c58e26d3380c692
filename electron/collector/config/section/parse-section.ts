import type { z } from 'zod';
import { whileReading, type Reading } from '../../component/schema/reading';
import { holderOf, valueAt } from '../plain';
import type { ConfigPath, ConfigProblem, Findings } from '../problems';
import { nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { coerce } from './coerce';
import { parseWorded } from './issue-messages';

export interface ParsedSection<T> extends Findings {
  /** Absent when there are errors. */
  value?: T;
  /** What the schema was given in the end. */
  input: unknown;
  /** What a rehearsal leaves out of it, a sentence for each part. */
  skipped: string[];
}

type Issue = z.core.$ZodIssue;

/** Mending one value can bring others to light, inside it or behind a refinement. */
const MAX_ROUNDS = 20;

/**
 * Parses one section of a config. Options marked `noEffect` are left out of the value and reported as warnings.
 * In `tree`, the whole config, a reference that fills a text setting is turned into its text.
 */
export function parseSection<T>(
  schema: z.ZodType<T>,
  raw: unknown,
  at: ConfigPath = [],
  tree?: ConfigNode,
  reading: Reading = {},
): ParsedSection<T> {
  const warnings: ConfigProblem[] = [];
  const skipped: string[] = [];
  const heard = new Set<string>();
  const nodeOf = (path: ConfigPath): ConfigNode | undefined => tree && nodeAt(tree, [...at, ...path]);
  const problemsOf = (issue: Issue): ConfigProblem[] =>
    sentencesOf(issue, nodeOf(issue.path)).map(({ path, message }) => ({ path: [...at, ...path], message }));
  const input: unknown = structuredClone(raw ?? {});

  /** The text settings that were left empty. */
  const emptied: ConfigPath[] = [];
  const warnOfDefaults = (value: unknown): void => {
    for (const path of emptied.filter((each) => valueAt(input, each) === undefined && valueAt(value, each))) {
      warnings.push({ path: [...at, ...path], message: 'is empty, so it takes its default. A Collector makes it ""' });
    }
  };

  const mend = (issue: Issue): boolean => {
    const holder = holderOf(input, issue.path);
    const node = nodeOf(issue.path);
    const before = valueAt(input, issue.path);
    const after = holder && coerce(issue, before, node?.text);
    if (!after) return false;
    if (node?.text !== undefined && after.value === node.text) node.value = node.text;
    if (typeof before === 'number' && typeof after.value === 'number') {
      warnings.push({
        path: [...at, ...issue.path],
        message: `takes a whole number, so ${before} is read as ${after.value}`,
      });
    }
    if (before === null && issue.code === 'invalid_type' && issue.expected === 'string') emptied.push(issue.path);
    return Reflect.set(holder, issue.path.at(-1) ?? '', after.value);
  };

  /** An issue keeps the transforms around it from running, so a remark is taken down and then left unsaid. */
  const takeRemark = (issue: Issue): boolean => {
    const { remarkId, substitution }: Record<string, unknown> = (issue.code === 'custom' && issue.params) || {};
    if (typeof remarkId !== 'string') return false;
    heard.add(remarkId);
    warnings.push(...problemsOf(issue));
    if (typeof substitution === 'string') skipped.push(substitution);
    return true;
  };

  for (let round = 1; ; round++) {
    const result = whileReading(reading, heard, () => parseWorded(schema, input));
    if (result.issues.length === 0) {
      warnOfDefaults(result.data);
      return { value: result.data, input, errors: [], warnings, skipped };
    }
    const issues = result.issues.flatMap(withinUnion);
    if (round < MAX_ROUNDS && (issues.filter(takeRemark).length > 0 || issues.filter(mend).length > 0)) continue;

    const ignored = issues.filter((issue) => issue.code === 'custom' && issue.params?.isWarning === true);
    if (ignored.length === 0 || round >= MAX_ROUNDS)
      return { input, errors: issues.flatMap(problemsOf), warnings, skipped };
    warnings.push(...ignored.flatMap(problemsOf));
    // A list keeps a hole, so that the paths of its other items stay true.
    for (const { path } of ignored) Reflect.deleteProperty(holderOf(input, path) ?? {}, path.at(-1) ?? '');
  }
}

/** Where the value has the type of just one branch of a union, that branch's issues are the ones that matter. */
function withinUnion(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const isMismatch = ({ code, path }: Issue): boolean => code === 'invalid_type' && path.length === 0;
  const [branch, another] = issue.errors.filter((issues) => !issues.some(isMismatch));
  if (!branch || another) return [issue];
  return branch.flatMap((inner) => withinUnion({ ...inner, path: [...issue.path, ...inner.path] }));
}

function sentencesOf(issue: Issue, node: ConfigNode | undefined): ConfigProblem[] {
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys') {
    const lines = message.split('\n').filter((line) => line.startsWith('unknown key'));
    return issue.keys.map((key, index) => ({ path: [...path, key], message: lines[index] ?? 'unknown key' }));
  }
  const notYaml = issue.code === 'invalid_type' ? node?.notYaml : undefined;
  return [{ path, message: notYaml === undefined ? message : `${message} (${notYaml})` }];
}
