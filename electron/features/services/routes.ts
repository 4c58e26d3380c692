import { Hono } from 'hono';
import { z } from 'zod';
import type { Database } from '../../store/database/database';
import { readSources } from '../../store/rows/source-rows';
import type { Search } from '../../store/search/filter';
import type { StoreContext } from '../common/context';
import { databaseOf, limitOf, queryOf, searchOf } from '../common/requests';
import { serviceId } from './analysis/graph';
import type { ServiceDetailResponse } from './contract';
import { listHeard, listTallies } from './queries';
import {
  edgeTallies,
  instanceViews,
  nodeTallies,
  operationViews,
  servicesResponse,
  talliesSearch,
  trafficOf,
} from './responses';
import type { Traffic } from './responses';

const detailParams = z.object({
  node: z.string('expected a node id, such as service:cart'),
  caller: z.string().optional(),
});

async function readTraffic(database: Database, search: Search, detail: 'by-operation' | 'in-all'): Promise<Traffic> {
  return trafficOf(...(await Promise.all([listHeard(database, search), listTallies(database, search, detail)])));
}

export function serviceRoutes(context: StoreContext): Hono {
  return new Hono()
    .get('/services', async (c) => {
      const limit = limitOf(c);
      return c.json(servicesResponse(await readTraffic(await databaseOf(c, context), searchOf(c), 'in-all'), limit));
    })
    .get('/services/detail', async (c) => {
      const { node, caller } = queryOf(c, detailParams);
      const limit = limitOf(c);
      const database = await databaseOf(c, context);
      const traffic = await readTraffic(database, searchOf(c), 'by-operation');
      const tallies = caller === undefined ? nodeTallies(traffic, node) : edgeTallies(traffic, caller, node);
      const operations = operationViews(tallies, traffic.seconds);
      const heard = traffic.heard.filter(({ service }) => caller === undefined && serviceId(service) === node);
      const instances = instanceViews(
        heard,
        await readSources(
          database,
          heard.map(({ sourceId }) => sourceId),
        ),
      );
      return c.json({
        search: talliesSearch(tallies),
        failedSearch: `${talliesSearch(tallies.filter(({ errors }) => errors > 0))} status=error`.trim(),
        operations: operations.slice(0, limit),
        totalOperations: operations.length,
        instances: instances.slice(0, limit),
        totalInstances: instances.length,
      } satisfies ServiceDetailResponse);
    });
}
