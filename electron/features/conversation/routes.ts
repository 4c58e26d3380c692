import type { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import { databaseFor, notFound } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { countStoredSpans } from '../traces/queries/spans';
import { buildConversation } from './analysis/conversation';
import { CONVERSATION_ROUTES } from './contract';
import { countModelRecords, readModelRecords } from './queries/trace';

export function conversationRoutes(context: StoreContext): Hono {
  const { settings } = context;
  const prices = (): NonNullable<typeof settings.data.modelPrices> => settings.data.modelPrices ?? [];

  return serveRoutes(CONVERSATION_ROUTES, {
    async 'GET /api/traces/{traceId}/conversation'({ params }) {
      const database = await databaseFor(context, params);
      const { spans, parents } = await readModelRecords(database, params.traceId);
      if (spans.length === 0 && (await countStoredSpans(database, params.traceId)) === 0) {
        throw notFound(`This session has no trace ${params.traceId}.`);
      }
      return buildConversation(spans, parents, prices());
    },
    async 'GET /api/traces/{traceId}/conversation/size'({ params }) {
      return { records: await countModelRecords(await databaseFor(context, params), params.traceId) };
    },
    'GET /api/model-prices': () => ({ prices: prices() }),
    async 'PUT /api/model-prices'({ body }) {
      await settings.update((data) => (data.modelPrices = body.prices));
      return body;
    },
  });
}
