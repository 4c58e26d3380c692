import { Hono, type Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { Database } from '../../store/database/database';
import { AGGREGATES, MEASURES, METRIC_KINDS } from '../../store/settings/schemas/names';
import type { StoreContext } from '../common/context';
import { databaseOf, limitOf, notFound, queryOf, searchOf } from '../common/requests';
import { chartResponse } from './chart';
import type { MetricAttributesResponse, MetricPointsResponse, MetricsResponse } from './contract';
import { countSeriesByAttribute, listMetrics, listPoints } from './queries/catalogue';
import { findMetrics, type StoredMetric } from './queries/series';
import { metricRow, pointRow } from './responses';

const MOST_POINTS = 10_000;

const listParams = z.object({ limit: z.coerce.number().int().positive().max(100_000).default(5000) });

const metricParams = z.object({
  name: z.string().default(''),
  service: z.string().optional(),
  kind: z.enum(METRIC_KINDS).optional(),
  unit: z.string().optional(),
});

const chartParams = z.object({
  measure: z.enum(MEASURES).optional(),
  aggregate: z.enum(AGGREGATES).optional(),
  by: z.string().optional(),
  limit: z.coerce.number().int().min(1).max(100).default(10),
  steps: z.coerce.number().int().min(3).max(2000).default(400),
});

/** The kind and the unit are needed only where the name alone leaves a choice. */
async function metricOf(c: Context, database: Database): Promise<StoredMetric> {
  const { name, service, kind, unit } = queryOf(c, metricParams);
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

export function metricRoutes(context: StoreContext): Hono {
  return new Hono()
    .get('/metrics', async (c) => {
      const rows = await listMetrics(await databaseOf(c, context), searchOf(c), queryOf(c, listParams).limit);
      return c.json({ metrics: rows.map(metricRow), total: Number(rows[0]?.total ?? 0) } satisfies MetricsResponse);
    })
    .get('/metrics/chart', async (c) => {
      const database = await databaseOf(c, context);
      const { limit, steps, ...choices } = queryOf(c, chartParams);
      const request = { ...choices, search: searchOf(c), maxGroups: limit, maxSteps: steps, signal: c.req.raw.signal };
      return c.json(await chartResponse(database, await metricOf(c, database), request));
    })
    .get('/metrics/attributes', async (c) => {
      const database = await databaseOf(c, context);
      const attributes = await countSeriesByAttribute(database, await metricOf(c, database), searchOf(c));
      return c.json({ attributes } satisfies MetricAttributesResponse);
    })
    .get('/metrics/points', async (c) => {
      const database = await databaseOf(c, context);
      const limit = Math.min(limitOf(c), MOST_POINTS);
      const { points, total } = await listPoints(database, await metricOf(c, database), searchOf(c), limit);
      return c.json({ points: points.map(pointRow), total } satisfies MetricPointsResponse);
    });
}
