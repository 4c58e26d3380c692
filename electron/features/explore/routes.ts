import type { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import { databaseFor } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { EXPLORE_ROUTES } from './contract';
import type { GroupingParams } from './contract';
import { csvResponse, groupsCsv, recordsCsv } from './csv';
import { countRecords, readGroupValues, readRecords } from './queries/records';
import { select } from './queries/selection';
import type { Selection } from './queries/selection';
import { aggregateResponse, groupValues } from './responses';

const LONGEST_LISTED_BODY = 500;

export function exploreRoutes(context: StoreContext): Hono {
  const { settings } = context;
  const selectionFor = async (params: GroupingParams): Promise<Selection> =>
    select(await databaseFor(context, params), params);

  return serveRoutes(EXPLORE_ROUTES, {
    'GET /api/aggregate': async ({ params }) => aggregateResponse(await selectionFor(params), params),
    'GET /api/aggregate/csv': async ({ params }) =>
      csvResponse(params.preset ?? 'groups', groupsCsv(await selectionFor(params), params)),
    async 'GET /api/records'({ params }) {
      const selection = await selectionFor(params);
      const [page, total] = await Promise.all([
        readRecords(selection, { ...params, longest: LONGEST_LISTED_BODY }),
        countRecords(selection, params),
      ]);
      const member = params.group === undefined ? undefined : page.records[0];
      return { ...page, total, group: member && groupValues(selection, await readGroupValues(selection, member.key)) };
    },
    'GET /api/records/csv': async ({ params }) =>
      csvResponse(params.signal === 'logs' ? 'logs' : 'spans', recordsCsv(await selectionFor(params), params)),
    'GET /api/aggregate/pins': () => ({ pins: settings.data.pinnedGroupings }),
    async 'PUT /api/aggregate/pins'({ body: { pins } }) {
      await settings.update((data) => (data.pinnedGroupings = pins));
      return { pins };
    },
  });
}
