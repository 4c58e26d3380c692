import { z } from 'zod';
import type { Routes } from '../common/route';

export const DEMO_ROUTES = {
  'PUT /api/demo': { summary: "Start or stop the demo shop's traffic", body: z.object({ running: z.boolean() }) },
} satisfies Routes;
