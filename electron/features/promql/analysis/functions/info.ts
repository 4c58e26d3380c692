/** `info()` adds the labels of info metrics, such as `target_info`, to the series with the same job and instance. */
import { labelsKey, type Labels } from '../../../../formats/prometheus/samples';
import { executionError } from '../errors';
import { labelsText, NAME, only } from '../labels';
import { selectTimes } from '../selectors';
import { distinct, groupSeries, Series, type Context, type Vector } from '../series';
import { selectorsOf, type Expr, type Matcher } from '../syntax/ast';
import { matchesAll, newMatcher } from '../syntax/matchers';

const identityOf = (labels: Labels): Labels => only(labels, ['job', 'instance']);

function nameMatchers(given: Matcher[]): Matcher[] {
  if (given.length === 0) return [newMatcher(NAME, '=', 'target_info')];
  return given.some(({ operator }) => operator.startsWith('=')) ? given : [newMatcher(NAME, '=~', '.+_info'), ...given];
}

/** Of each info metric, the series with the latest sample. Their values are their samples' times. */
function newest(candidates: Vector, step: number): Vector {
  const byName = new Map<string | undefined, Series>();
  for (const series of candidates) {
    const time = series.float(step);
    if (time === undefined) continue;
    const rival = byName.get(series.labels.get(NAME));
    if (rival?.float(step) === time) {
      throw executionError(
        `found duplicate series for info metric: ${labelsText(rival.labels)} and ${labelsText(series.labels)}`,
      );
    }
    if (time > (rival?.float(step) ?? -Infinity)) byName.set(series.labels.get(NAME), series);
  }
  return [...byName.values()];
}

function enriched(base: Labels, infos: Vector, wanted: Matcher[]): Labels {
  const added: Labels = new Map();
  for (const [name, value] of infos.flatMap(({ labels }) => [...labels])) {
    if (name === NAME || base.has(name) || (wanted.length > 0 && !wanted.some((each) => each.name === name))) continue;
    if ((added.get(name) ?? value) !== value) throw executionError(`conflicting label: ${name}`);
    added.set(name, value);
  }
  return new Map([...base, ...added]);
}

export async function info(vector: Vector, [inner, filter]: Expr[], context: Context): Promise<Vector> {
  const given = filter?.kind === 'selector' ? filter.matchers : [];
  const names = nameMatchers(given.filter(({ name }) => name === NAME));
  const wanted = given.filter(({ name }) => name !== NAME);
  const [timing] = inner ? selectorsOf(inner) : [];
  const found = await selectTimes(
    { ...timing, kind: 'selector', type: 'vector', matchers: [...names, ...wanted] },
    context,
  );
  const byIdentity = await groupSeries(found, context.budget, identityOf);
  const isOptional = matchesAll(wanted, new Map());

  const results: Vector = [];
  for (const series of vector) {
    if (matchesAll(names, series.labels)) {
      results.push(series);
      continue;
    }
    const identity = identityOf(series.labels);
    const candidates: Vector = identity.size > 0 ? (byIdentity.get(labelsKey(identity))?.members ?? []) : [];
    const variants = new Map<string, Series>();
    await context.budget.repeat(context.grid.count, 100 * (1 + candidates.length), (step) => {
      const infos = series.present[step] ? newest(candidates, step) : undefined;
      if (!infos || (infos.length === 0 && !isOptional)) return;
      const key = infos.map((each) => candidates.indexOf(each)).join();
      const variant = variants.get(key) ?? new Series(enriched(series.labels, infos, wanted), context);
      variants.set(key, variant);
      variant.set(step, series.get(step));
    });
    results.push(...variants.values());
  }
  return distinct(results, context);
}
