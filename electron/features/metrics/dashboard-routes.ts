import { Hono } from 'hono';
import { z } from 'zod';
import { pinnedChart } from '../../store/settings/schemas/pinned-charts';
import type { StoreContext } from '../common/context';
import { bodyOf } from '../common/requests';
import type { Dashboard } from './contract';

const dashboard = z.object({ charts: z.array(pinnedChart).max(100, 'a dashboard holds at most 100 charts') });

export function dashboardRoutes({ settings }: StoreContext): Hono {
  return new Hono()
    .get('/dashboard', (c) => c.json({ charts: settings.data.pinnedCharts } satisfies Dashboard))
    .put('/dashboard', async (c) => {
      const { charts } = await bodyOf(c, dashboard);
      await settings.update((data) => (data.pinnedCharts = charts));
      return c.json({ charts } satisfies Dashboard);
    });
}
