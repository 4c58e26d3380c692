/** Each of the three ways to write a filter comes down to groups of conditions for each signal. */
import { z } from 'zod';
import type { Signal } from '../../../otlp/model';
import { compileCondition, conditionIn, contextAmong, errorMode, inferContext, listOf } from '../../component/ottl';
import {
  defaultErrorMode,
  hinted,
  neverHolds,
  noProfiles,
  orSkipped,
  ottlText,
  SIGNAL_CONTEXTS,
  textsOrGroups,
} from '../../component/ottl';
import type { Condition, ContextName, ErrorMode } from '../../component/ottl';
import { noEffect } from '../../component/schema/schemas';
import { filterFunctions } from './functions';
import { logSection, metricSection, sectionConditions, spanSection } from './match-sections';

export interface ConditionGroup {
  conditions: Condition[];
  errorMode?: ErrorMode;
}

const conditionsIn = (context: ContextName): z.ZodType<Condition[]> => listOf(conditionIn(context, filterFunctions));

/** An entry of `trace_conditions` and its like. Each condition has its own context, unless the group names one. */
function conditionGroups(signal: Signal): z.ZodType<ConditionGroup[]> {
  const contexts = SIGNAL_CONTEXTS[signal].filter((context) => context !== 'exemplar');
  const single = conditionIn(contexts, filterFunctions).transform((condition) => ({ conditions: [condition] }));
  const group = z
    .strictObject({
      context: contextAmong(contexts).optional(),
      error_mode: errorMode.optional(),
      conditions: listOf(ottlText),
    })
    .transform(({ context, error_mode, conditions }, issues) => {
      const compile = (text: string): Condition =>
        compileCondition(
          text,
          context ?? inferContext({ conditions: [text] }, contexts, filterFunctions),
          filterFunctions,
        );
      return {
        errorMode: error_mode,
        conditions: conditions.flatMap(
          (text, i) => orSkipped(issues, ['conditions', i], text, () => compile(text), neverHolds(text)) ?? [],
        ),
      };
    });
  return hinted(textsOrGroups(listOf(single), listOf(group)), { contexts, functions: filterFunctions });
}

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  return z.preprocess((raw) => raw ?? {}, z.strictObject(shape)).prefault({});
}

const fields = z.strictObject({
  error_mode: errorMode.default(defaultErrorMode),
  trace_conditions: conditionGroups('traces'),
  metric_conditions: conditionGroups('metrics'),
  log_conditions: conditionGroups('logs'),
  spans: section({ include: spanSection.nullish(), exclude: spanSection.nullish() }),
  traces: section({
    resource: conditionsIn('resource'),
    span: conditionsIn('span'),
    spanevent: conditionsIn('spanevent'),
  }),
  metrics: section({
    include: metricSection.nullish(),
    exclude: metricSection.nullish(),
    regexp: noEffect(),
    resource: conditionsIn('resource'),
    metric: conditionsIn('metric'),
    datapoint: conditionsIn('datapoint'),
  }),
  logs: section({
    include: logSection.nullish(),
    exclude: logSection.nullish(),
    resource: conditionsIn('resource'),
    log_record: conditionsIn('log'),
  }),
  profiles: noProfiles,
  profile_conditions: noProfiles,
});

export const filterConfig = fields.transform((config, issues) => {
  const { spans, traces, metrics, logs } = config;

  function oneStyle(
    signal: Signal,
    groups: ConditionGroup[],
    matches: Condition[],
    keyed: Condition[],
  ): ConditionGroup[] {
    // `error_mode` is for OTTL only.
    const older: ConditionGroup[] = [{ conditions: matches, errorMode: 'propagate' }, { conditions: keyed }];
    const used = older.filter(({ conditions }) => conditions.length > 0);
    if (used.length + Math.min(groups.length, 1) > 1) {
      const styles = `${signal.slice(0, -1)}_conditions, conditions under ${signal}, or include and exclude`;
      issues.addIssue({ code: 'custom', path: [signal], message: `filter ${signal} in one way only: ${styles}` });
    }
    return [...groups, ...used];
  }

  const groups: Record<Signal, ConditionGroup[]> = {
    traces: oneStyle('traces', config.trace_conditions, sectionConditions('spans', spans), [
      ...traces.resource,
      ...traces.span,
      ...traces.spanevent,
    ]),
    metrics: oneStyle('metrics', config.metric_conditions, sectionConditions('metrics', metrics), [
      ...metrics.resource,
      ...metrics.metric,
      ...metrics.datapoint,
    ]),
    logs: oneStyle('logs', config.log_conditions, sectionConditions('logs', logs), [
      ...logs.resource,
      ...logs.log_record,
    ]),
  };
  return { errorMode: config.error_mode, groups };
});
