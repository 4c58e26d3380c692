/** Operators between two vectors. */
import { labelsKey, setLabel, type Labels } from '../../../formats/prometheus/samples';
import type { Operate } from './arithmetic';
import { executionError } from './errors';
import { groupLabels, labelsText, only, unnamed, without } from './labels';
import { distinct, groupSeries, Series, seriesOf } from './series';
import type { Context, Group, Value, Vector } from './series';
import { isComparison, type Operation } from './syntax/ast';

/** 1 at each step where any of the series has a value. */
export async function anyPresent(vector: Vector, { budget, grid }: Context): Promise<Uint8Array> {
  budget.take(grid.count / 8);
  const any = new Uint8Array(grid.count);
  await budget.each(vector, ({ present }) => present.forEach((is, step) => is && (any[step] = 1)));
  return any;
}

/** The values of `vector` that have a match in `others`, or those that have none. */
async function filter(
  vector: Vector,
  others: Vector,
  keepsMatched: boolean,
  { matching }: Operation,
  context: Context,
): Promise<Vector> {
  const matchOf = (labels: Labels): Labels => groupLabels(labels, matching);
  const presence = new Map<string, Uint8Array>();
  for (const [key, { members }] of await groupSeries(others, context.budget, matchOf)) {
    presence.set(key, await anyPresent(members, context));
  }
  const results: Vector = [];
  for (const series of vector) {
    const matched = presence.get(labelsKey(matchOf(series.labels)));
    const valueAt = (step: number): Value | undefined =>
      Boolean(matched?.[step]) === keepsMatched ? series.get(step) : undefined;
    results.push(await seriesOf(series.labels, context, 1, valueAt));
  }
  return results;
}

export async function setOperation(
  left: Vector,
  right: Vector,
  operation: Operation,
  context: Context,
): Promise<Vector> {
  const { operator } = operation;
  if (operator === 'or') return distinct([...left, ...(await filter(right, left, false, operation, context))], context);
  return distinct(await filter(left, right, operator === 'and', operation, context), context);
}

function resultLabels(many: Labels, one: Labels, { operator, returnsBool, matching, group }: Operation): Labels {
  const labels = isComparison(operator) && !returnsBool ? new Map(many) : unnamed(many);
  if (!group) return (matching.keeps ? only : without)(labels, matching.names);
  for (const name of group.include) setLabel(labels, name, one.get(name) ?? '');
  return labels;
}

/** At each step, the one series of the group that has a value. Two are an error, if there is something to match. */
async function soleMembers(
  { labels, members }: Group<Series>,
  isNeeded: Uint8Array | undefined,
  side: string,
  { budget, grid }: Context,
): Promise<(step: number) => Series | undefined> {
  const [first] = members;
  if (members.length === 1) return (step) => (first.present[step] ? first : undefined);
  budget.take(grid.count);
  const owners = new Array<Series | undefined>(grid.count);
  await budget.each(members, (series) => {
    for (let step = 0; step < grid.count; step++) {
      if (!series.present[step] || isNeeded?.[step] === 0) continue;
      const rival = owners[step];
      owners[step] = series;
      if (!rival) continue;
      const both = [rival, series].map((each) => labelsText(each.labels)).sort();
      throw executionError(
        `found duplicate series for the match group ${labelsText(labels)} on the ${side} hand-side of the operation: ` +
          `[${both.join(', ')}];many-to-many matching not allowed: matching labels must be unique on one side`,
      );
    }
  });
  return (step) => owners[step];
}

/** Pairs each series of the side that may have many with the other side's one. Without a group modifier, that is the left. */
export async function matchVectors(
  left: Vector,
  right: Vector,
  operation: Operation,
  operate: Operate,
  context: Context,
): Promise<Vector> {
  const { budget, grid } = context;
  const { matching, group, fillLeft: fillMany, fillRight: fillOne } = operation;
  const isSwapped = group?.side === 'right';
  const [many, one] = isSwapped ? [right, left] : [left, right];
  const matchOf = (labels: Labels): Labels => groupLabels(labels, matching);
  const apply = (ofMany: Value, ofOne: Value): Value | undefined =>
    isSwapped ? operate(ofOne, ofMany, ofOne) : operate(ofMany, ofOne, ofMany);

  const isNeeded = (fillMany ?? fillOne) === undefined ? await anyPresent(many, context) : undefined;
  const partners = new Map<string, (step: number) => Series | undefined>();
  for (const [key, members] of await groupSeries(one, budget, matchOf)) {
    partners.set(key, await soleMembers(members, isNeeded, isSwapped ? 'left' : 'right', context));
  }

  const results: Vector = [];
  /** The steps at which a match was made: by group, and with a group modifier by the result's labels too. */
  const claims = new Map<string, Uint8Array>();
  const newResult = (key: string, labels: Labels): { series: Series; claimed: Uint8Array } => {
    const series = new Series(labels, context);
    const claim = group ? key + labelsKey(labels) : key;
    const claimed = claims.get(claim) ?? new Uint8Array(grid.count);
    claims.set(claim, claimed);
    results.push(series);
    return { series, claimed };
  };
  const ambiguity = group
    ? 'grouping labels must ensure unique matches'
    : 'many-to-one matching must be explicit (group_left/group_right)';

  for (const series of many) {
    const match = matchOf(series.labels);
    const key = labelsKey(match);
    const partnerAt = partners.get(key);
    const byPartner = new Map<Series | undefined, ReturnType<typeof newResult>>();
    await budget.repeat(grid.count, series.weight + 1000 / grid.count, (step) => {
      const partner = partnerAt?.(step);
      const value = series.get(step);
      const other = partner?.get(step) ?? fillOne;
      if (value === undefined || other === undefined) return;
      let result = byPartner.get(partner);
      if (!result)
        byPartner.set(
          partner,
          (result = newResult(key, resultLabels(series.labels, partner?.labels ?? match, operation))),
        );
      if (result.claimed[step]) throw executionError(`multiple matches for labels: ${ambiguity}`);
      result.claimed[step] = 1;
      result.series.set(step, apply(value, other));
    });
  }

  if (fillMany !== undefined) {
    for (const series of await filter(one, many, false, operation, context)) {
      const labels = resultLabels(matchOf(series.labels), series.labels, operation);
      const valueAt = (step: number): Value | undefined => {
        const value = series.get(step);
        return value === undefined ? undefined : apply(fillMany, value);
      };
      results.push(await seriesOf(labels, context, series.weight, valueAt));
    }
  }
  return distinct(results, context);
}
