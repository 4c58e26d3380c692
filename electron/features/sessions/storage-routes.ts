import { Hono } from 'hono';
import { z } from 'zod';
import type { StoreContext } from '../common/context';
import { bodyOf } from '../common/requests';
import { MIN_SIZE_CAP_MB } from './analysis/limits';
import type { StorageSettings } from './storage-contract';

const storageSettings: z.ZodType<StorageSettings> = z.object({ sizeCapMb: z.int().min(MIN_SIZE_CAP_MB) });

export function storageRoutes({ settings, activity }: StoreContext): Hono {
  return new Hono()
    .get('/storage', (c) => c.json({ sizeCapMb: settings.data.sizeCapMb } satisfies StorageSettings))
    .put('/storage', async (c) => {
      const chosen = await bodyOf(c, storageSettings);
      await settings.update((data) => (data.sizeCapMb = chosen.sizeCapMb));
      activity.changed();
      return c.json(chosen);
    });
}
