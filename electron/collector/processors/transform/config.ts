import { z } from 'zod';
import type { Signal } from '../../../otlp/model';
import {
  compileCondition,
  compileStatement,
  contextAmong,
  contextShownBy,
  defaultErrorMode,
  errorMode,
  hinted,
  listOf,
  warnUnlessPathShowsContext,
} from '../../component/ottl';
import {
  neverHolds,
  noProfiles,
  orIssue,
  orSkipped,
  ottlText,
  SIGNAL_CONTEXTS,
  textsOrGroups,
} from '../../component/ottl';
import type { Condition, ContextName, ErrorMode, Statement } from '../../component/ottl';
import { currentReading, fromLaterVersion, remark, wouldNotStart } from '../../component/schema/reading';
import { derivedMetricEditors } from './derived-metrics';
import { metricEditors } from './metric-editors';
import { spanEditors } from './span-names';

export const transformFunctions = { ...derivedMetricEditors, ...metricEditors, ...spanEditors };

const FLATTEN_GATE = 'transform.flatten.logs';

export interface StatementGroup {
  context: ContextName;
  /** The statements run where any of these holds, or everywhere if there are none. */
  conditions: Condition[];
  statements: Statement[];
  errorMode?: ErrorMode;
  sharesCache?: boolean;
}

interface Line {
  kind: 'conditions' | 'statements';
  text: string;
  path: PropertyKey[];
}

const linesOf = (kind: Line['kind'], texts: string[], path: PropertyKey[] = [kind]): Line[] =>
  texts.map((text, index) => ({ kind, text, path: [...path, index] }));

/** The innermost context that any line needs. Each line is looked at alone, so that its mistakes get its own path. */
function inferAndCompile(lines: Line[], candidates: readonly ContextName[], issues: z.RefinementCtx): StatementGroup[] {
  const needs = lines.map(({ kind, text, path }) => {
    const infer = (): ContextName | 'any' | 'skipped' =>
      contextShownBy({ [kind]: [text] }, candidates, transformFunctions) ?? 'any';
    return orSkipped(issues, path, text, infer, 'skipped');
  });
  if (needs.includes(undefined)) return [];
  const readable = lines.filter((_, index) => needs[index] !== 'skipped');
  const textsOf = (wanted: Line['kind'], from = readable): string[] =>
    from.filter(({ kind }) => kind === wanted).map(({ text }) => text);
  const context = candidates.findLast((candidate) => needs.includes(candidate));
  if (readable.length === lines.length) {
    if (!context) issues.addIssue(`no path shows the context; set "context" to one of ${candidates.join(', ')}`);
    else
      orIssue(issues, [], () =>
        warnUnlessPathShowsContext({ conditions: textsOf('conditions'), statements: textsOf('statements') }),
      );
  }
  // With none of its conditions left, the group would run everywhere.
  const isUnguarded = textsOf('conditions').length === 0 && textsOf('conditions', lines).length > 0;
  const groups = context ? compileGroup(readable, context, issues) : [];
  return isUnguarded ? [] : groups;
}

function compileGroup(lines: Line[], context: ContextName, issues: z.RefinementCtx): StatementGroup[] {
  const compileAll = (wanted: Line['kind'], compile: typeof compileStatement): Statement[] =>
    lines
      .filter(({ kind }) => kind === wanted)
      .flatMap(({ text, path }) => {
        const standIn = wanted === 'conditions' ? [neverHolds(text)] : [];
        return orSkipped(issues, path, text, () => [compile(text, context, transformFunctions)], standIn) ?? [];
      });
  const conditions = compileAll('conditions', compileCondition);
  return [{ context, conditions, statements: compileAll('statements', compileStatement) }];
}

/** `trace_statements` and its like. Bare statements make up one group. */
function statementGroups(signal: Signal): z.ZodType<StatementGroup[]> {
  const candidates = SIGNAL_CONTEXTS[signal];
  const compile = (lines: Line[], issues: z.RefinementCtx, named?: ContextName): StatementGroup[] =>
    lines.length === 0 ? [] : named ? compileGroup(lines, named, issues) : inferAndCompile(lines, candidates, issues);

  const bare = listOf(ottlText).transform((texts, issues) => compile(linesOf('statements', texts, []), issues));
  const group = z
    .strictObject({
      context: contextAmong(candidates).optional(),
      error_mode: errorMode.optional(),
      shared_cache: z.boolean().optional(),
      conditions: listOf(ottlText),
      statements: listOf(ottlText),
    })
    .transform(({ context, error_mode: errorMode, shared_cache: sharesCache, conditions, statements }, issues) => {
      const lines = [...linesOf('conditions', conditions), ...linesOf('statements', statements)];
      if (sharesCache !== undefined) remark(issues, ['shared_cache'], { message: fromLaterVersion('shared_cache') });
      if (!context && lines.length === 0)
        remark(issues, [], { message: wouldNotStart('an empty group needs "context"') });
      return compile(lines, issues, context).map((compiled) => ({ ...compiled, errorMode, sharesCache }));
    });
  const groups = listOf(group).transform((each) => each.flat());
  return hinted(textsOrGroups(bare, groups), { contexts: candidates, functions: transformFunctions });
}

/** The first releases' style: `logs: {queries: [...]}`, later `statements`, with one fixed context for each signal. */
function earlyStyle(context: ContextName): z.ZodType<StatementGroup[]> {
  const list = hinted(listOf(ottlText), { contexts: [context], functions: transformFunctions });
  return z
    .strictObject({ queries: list, statements: list })
    .nullish()
    .transform((section, issues) => {
      if (!section) return [];
      remark(
        issues,
        [],
        { message: wouldNotStart('this section is now trace_statements, metric_statements or log_statements') },
        context,
      );
      const lines = (['queries', 'statements'] as const).flatMap((key) => linesOf('statements', section[key], [key]));
      return compileGroup(lines, context, issues);
    });
}

export const transformConfig = z
  .strictObject({
    error_mode: errorMode.default(defaultErrorMode),
    trace_statements: statementGroups('traces'),
    metric_statements: statementGroups('metrics'),
    log_statements: statementGroups('logs'),
    traces: earlyStyle('span'),
    metrics: earlyStyle('datapoint'),
    logs: earlyStyle('log'),
    profile_statements: noProfiles,
    flatten: z
      .strictObject({ log: z.boolean().optional() })
      .superRefine((_, issues) => remark(issues, [], { message: fromLaterVersion('flatten') }))
      .nullish(),
    flatten_data: z
      .boolean()
      .superRefine((isOn, issues) => {
        if (!isOn || currentReading().featureGates?.has(FLATTEN_GATE)) return;
        remark(issues, [], { message: wouldNotStart(`this needs --feature-gates ${FLATTEN_GATE}`) });
      })
      .optional(),
  })
  .transform((config) => ({
    errorMode: config.error_mode,
    groups: {
      traces: [...config.traces, ...config.trace_statements],
      metrics: [...config.metrics, ...config.metric_statements],
      logs: [...config.logs, ...config.log_statements],
    },
    flattensLogs: config.flatten?.log ?? config.flatten_data ?? false,
  }));
