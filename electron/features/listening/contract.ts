import { z } from 'zod';
import type { Routes } from '../common/route';

const onBridges = z.boolean().describe('Whether receivers also listen on container bridges. It is remembered');

const Listening = z
  .object({
    onBridges,
    isRehearsal: z.boolean().describe('While it is, receivers keep to loopback whatever `onBridges` says'),
    platform: z.string().describe("The engine's system: `linux`, `darwin` or `win32`. Only Linux has bridges"),
    bridges: z.array(z.object({ name: z.string(), address: z.string() })).describe('Those found, in use or not'),
    failures: z.array(z.string()).describe('A sentence for each port that could not be opened on a bridge'),
  })
  .meta({ id: 'Listening' });
export type Listening = z.infer<typeof Listening>;

export const LISTENING_ROUTES = {
  'GET /api/listening': {
    summary: 'List the container bridges, and tell whether receivers listen on them',
    response: Listening,
  },
  'PUT /api/listening': {
    summary: 'Have the receivers also listen on container bridges, or stop that',
    body: z.strictObject({ onBridges }),
    response: Listening,
  },
} satisfies Routes;
