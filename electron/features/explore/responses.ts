import { padSpanId } from '../../otlp/ids';
import { timeBins } from '../common/time-bins';
import type { AggregateResponse, Figures, Group, GroupChart, GroupParams, GroupValues } from './contract';
import { readValues } from './queries/dimensions';
import { groupsQuery, readPeriod, readSteps } from './queries/groups';
import type { FigureColumns, GroupColumns, Period } from './queries/groups';
import type { Selection } from './queries/selection';

const MOST_STEPS = 60;
/** With fewer records than this in a step, a percentile says little and a count is mostly gaps. */
const RECORDS_PER_STEP = 5;
const FEWEST_STEPS = 12;

export function groupValues({ dimensions }: Selection, values: (string | null)[]): GroupValues {
  return {
    values: Object.fromEntries(dimensions.map(({ key }, index) => [key, values[index] ?? ''])),
    missing: dimensions.filter((_, index) => values[index] === null).map(({ key }) => key),
  };
}

function figures(row: FigureColumns, seconds: number): Figures {
  const { count, timed, errors, percentiles, total } = row;
  const [p50Ns = null, p95Ns = null, p99Ns = null] = percentiles?.map(Number) ?? [];
  return {
    count,
    ratePerSecond: timed / seconds,
    errorCount: errors,
    p50Ns,
    p95Ns,
    p99Ns,
    totalNs: total,
    inputTokens: row.input ?? undefined,
    outputTokens: row.output ?? undefined,
    cachedTokens: row.cached ?? undefined,
  };
}

const idText = (id: bigint): string => padSpanId(id.toString(16));

export function groupView(selection: Selection, row: GroupColumns, { seconds }: Period): Group {
  return {
    id: idText(row.id),
    ...groupValues(selection, readValues(selection.dimensions, row)),
    ...figures(row, seconds),
    callsPerRequest: row.calls ?? undefined,
  };
}

async function chartOf(
  selection: Selection,
  rows: GroupColumns[],
  { starts }: Period,
): Promise<GroupChart | undefined> {
  if (!starts || rows.length === 0) return undefined;
  const busiest = Math.max(...rows.map(({ timed }) => timed));
  const bins = timeBins(
    ...starts,
    Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, Math.floor(busiest / RECORDS_PER_STEP))),
  );
  const cells = await readSteps(
    selection,
    rows.map(({ id }) => id),
    bins,
  );
  const series = rows.map(({ id }) => {
    const steps = Array.from<unknown, Figures | null>({ length: bins.length }, () => null);
    for (const cell of cells) if (cell.id === id) steps[cell.bin] = figures(cell, Number(bins.step) / 1e9);
    return { id: idText(id), steps };
  });
  return { startMs: Number(bins.start / 1_000_000n), stepMs: Number(bins.step / 1_000_000n), series };
}

export async function aggregateResponse(
  selection: Selection,
  params: GroupParams & { limit: number; series: number },
): Promise<AggregateResponse> {
  const [rows, period] = await Promise.all([
    selection.database.all<GroupColumns>(groupsQuery(selection, params)),
    readPeriod(selection, params),
  ]);
  const keys = selection.dimensions.map(({ key }) => key);
  const { all_groups: totalGroups = 0, all_count: totalCount = 0, is_known: isKnown } = rows[0] ?? {};
  return {
    keys,
    groups: rows.map((row) => groupView(selection, row, period)),
    totalGroups,
    totalCount,
    leftOut: { groups: totalGroups - rows.length, count: rows.reduce((rest, { count }) => rest - count, totalCount) },
    unknownKeys: keys.filter((_, index) => isKnown?.[index] === false),
    seconds: period.seconds,
    chart: await chartOf(selection, rows.slice(0, params.series), period),
  };
}
