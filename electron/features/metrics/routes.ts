import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { Database } from '../../store/database/database';
import { fieldOf } from '../../store/search/syntax/terms';
import type { Measure } from '../../store/settings/schemas/names';
import type { StoreContext } from '../common/context';
import { databaseFor, notFound, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { defaultAggregate, measuresOf } from './analysis/measures';
import { chartResponse } from './chart-response';
import { METRIC_ROUTES } from './contract';
import type { MetricParams } from './contract';
import { countSeriesByAttribute, listMetrics, listPoints } from './queries/catalogue';
import { drawChart, forcedGrouping, groupingOf, type DrawnChart } from './queries/chart-choices';
import { findMetrics, type StoredMetric } from './queries/series';
import { metricRow, pointRow } from './responses';

/** The kind and the unit are needed only where the name alone leaves a choice. */
async function metricOf(database: Database, { name, service, kind, unit }: MetricParams): Promise<StoredMetric> {
  const candidates = (await findMetrics(database, name, service)).filter(
    (metric) => metric.kind === (kind ?? metric.kind) && metric.unit === (unit ?? metric.unit),
  );
  // An empty unit can't be asked for, so with a kind, no unit means that one.
  const [metric, ...others] = kind && candidates[0]?.unit === '' ? candidates.slice(0, 1) : candidates;
  // A pinned chart names its metric in full, and waits for it in a session that has yet to get it.
  if (!metric && kind) return { kind, unit: unit ?? '', rows: [] };
  if (!metric) throw notFound(`This session has no such metric as "${name}".`);
  if (others.length === 0) return metric;
  const choices = candidates.map((each) => `kind=${each.kind}${each.unit && `&unit=${each.unit}`}`);
  throw new HTTPException(400, { message: `Several metrics are named "${name}". Add ${choices.join(' or ')}.` });
}

function checkMeasure({ kind }: StoredMetric, measure?: Measure): void {
  const measures = measuresOf(kind);
  if (measure && !measures.includes(measure)) {
    throw new HTTPException(400, { message: `measure: for the kind ${kind}, it is one of ${measures.join(', ')}` });
  }
}

const keyList = z.array(z.string()).max(20);

function parseGrouping(by?: string): DrawnChart['by'] | undefined {
  if (by === undefined || by === 'series') return by;
  if (by === 'none') return [];
  try {
    return keyList.parse(JSON.parse(by)).map(fieldOf);
  } catch (cause) {
    throw new HTTPException(400, { message: 'by: expected series, none, or a JSON array of up to 20 keys', cause });
  }
}

export function metricRoutes(context: StoreContext): Hono {
  const { settings } = context;
  return serveRoutes(METRIC_ROUTES, {
    async 'GET /api/metrics'({ params }) {
      const rows = await listMetrics(await databaseFor(context, params), searchFrom(params), params.limit);
      return { metrics: rows.map(metricRow), total: Number(rows[0]?.total ?? 0) };
    },
    async 'GET /api/metrics/chart'({ params, http }) {
      const { measure, aggregate, by, limit, steps } = params;
      const database = await databaseFor(context, params);
      const search = searchFrom(params);
      const metric = await metricOf(database, params);
      checkMeasure(metric, measure);
      const chart = await drawChart(database, metric, {
        search,
        measure,
        aggregate,
        by: parseGrouping(forcedGrouping(measure) ?? by),
        maxGroups: limit,
        maxSteps: steps,
        signal: http.req.raw.signal,
      });
      return chartResponse(database, metric, chart, by);
    },
    async 'GET /api/metrics/promql'({ params }) {
      const database = await databaseFor(context, params);
      const metric = await metricOf(database, params);
      const { measure = measuresOf(metric.kind)[0], aggregate = defaultAggregate(metric.kind) } = params;
      checkMeasure(metric, measure);
      const by = groupingOf(metric.kind, measure, parseGrouping(params.by));
      const { matchingQuery } = await import('./promql/matching-query');
      return matchingQuery(database, metric, { ...params, measure, aggregate, by });
    },
    async 'GET /api/metrics/attributes'({ params }) {
      const database = await databaseFor(context, params);
      return {
        attributes: await countSeriesByAttribute(database, await metricOf(database, params), searchFrom(params)),
      };
    },
    async 'GET /api/metrics/points'({ params }) {
      const database = await databaseFor(context, params);
      const metric = await metricOf(database, params);
      const { points, total } = await listPoints(database, metric, searchFrom(params), params.limit);
      return { points: points.map(pointRow), total };
    },
    'GET /api/dashboard': () => ({ charts: settings.data.pinnedCharts }),
    async 'PUT /api/dashboard'({ body: { charts } }) {
      await settings.update((data) => (data.pinnedCharts = charts));
      return { charts };
    },
  });
}
