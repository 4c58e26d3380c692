import type { Hono } from 'hono';
import type { Database } from '../../store/database/database';
import { readSources } from '../../store/rows/source-rows';
import type { Search } from '../../store/search/filter';
import type { StoreContext } from '../common/context';
import { databaseFor, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { serviceId } from './analysis/graph';
import { SERVICE_ROUTES } from './contract';
import { listActivePeriods, listTallies } from './queries';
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

async function readTraffic(database: Database, search: Search, detail: 'by-operation' | 'in-all'): Promise<Traffic> {
  return trafficOf(
    ...(await Promise.all([listActivePeriods(database, search), listTallies(database, search, detail)])),
  );
}

export function serviceRoutes(context: StoreContext): Hono {
  return serveRoutes(SERVICE_ROUTES, {
    async 'GET /api/services'({ params }) {
      const traffic = await readTraffic(await databaseFor(context, params), searchFrom(params), 'in-all');
      return servicesResponse(traffic, params.limit);
    },
    async 'GET /api/services/detail'({ params }) {
      const { node, caller, limit } = params;
      const database = await databaseFor(context, params);
      const traffic = await readTraffic(database, searchFrom(params), 'by-operation');
      const tallies = caller === undefined ? nodeTallies(traffic, node) : edgeTallies(traffic, caller, node);
      const operations = operationViews(tallies, traffic.seconds);
      const periods = traffic.periods.filter(({ service }) => caller === undefined && serviceId(service) === node);
      const instances = instanceViews(
        periods,
        await readSources(
          database,
          periods.map(({ sourceId }) => sourceId),
        ),
      );
      return {
        search: talliesSearch(tallies),
        failedSearch: `${talliesSearch(tallies.filter(({ errors }) => errors > 0))} status=error`.trim(),
        operations: operations.slice(0, limit),
        totalOperations: operations.length,
        instances: instances.slice(0, limit),
        totalInstances: instances.length,
      };
    },
  });
}
