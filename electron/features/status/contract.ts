import { z } from 'zod';
import { FiringAlert } from '../alerts/contract';
import { Counts, NoticeView, sessionParams } from '../common/contract';
import type { Routes } from '../common/route';
import { EndpointView } from '../pipeline/contract';
import { SessionView } from '../sessions/contract';
import { HEARTBEAT_MS, TICKET_SECONDS } from './analysis/constants';

const RefusalView = z
  .object({
    receiver: z.string(),
    cause: z.string(),
    fix: z.string().describe('The setting that the sender should change'),
    from: z.string().describe("The last sender's address and user agent"),
    isPartial: z.boolean().optional().describe('The requests were taken, without what the cause names'),
    count: z.number(),
    lastAtMs: z.number(),
  })
  .meta({ id: 'Refusal', description: 'Requests that a receiver rejected for one cause' });
export type RefusalView = z.infer<typeof RefusalView>;

const Status = z
  .object({
    sessionId: z.string(),
    counts: Counts,
    storedBytes: z.number(),
    itemsPerSecond: z.number().describe('Items stored in the live session, averaged over the last few seconds'),
    endpoints: z.array(EndpointView),
    refusals: z.array(RefusalView),
    notices: z.array(NoticeView),
    firingAlerts: z.array(FiringAlert),
    demoRunning: z.boolean(),
    version: z.string(),
    startedAtMs: z.number().describe('When the engine started. It tells a restart from a clear or a new session'),
  })
  .meta({ id: 'Status' });
export type Status = z.infer<typeof Status>;

const PreviousSessionResponse = z.object({
  session: SessionView.pick({ id: true, name: true, origin: true, createdAtMs: true })
    .extend({ counts: Counts })
    .optional(),
});
export type PreviousSessionResponse = z.infer<typeof PreviousSessionResponse>;

export const STATUS_ROUTES = {
  'GET /api/status': {
    summary: "Read a session's counts, and the engine's endpoints, refusals, notices and firing alerts",
    params: sessionParams,
    response: Status,
  },
  'GET /api/previous-session': {
    summary: 'Find the newest past capture with data, or failing that the newest import',
    response: PreviousSessionResponse,
  },
  'PUT /api/endpoints/{id}': {
    summary: "Move a receiver's endpoint to another port for this run",
    params: z.object({ id: EndpointView.shape.id }),
    takesBareSlashes: true,
    body: z.object({ port: z.int().min(0).max(65535).describe('0 for any free one') }),
    response: EndpointView,
  },
  'DELETE /api/refusals': { summary: 'Forget the rejected requests' },
  'DELETE /api/notices/{id}': { summary: 'Dismiss a notice', params: z.object({ id: z.string() }) },
} satisfies Routes;

/** These belong to the server, and electron/api/ answers them. */
export const SERVER_ROUTES = {
  'GET /api/live': {
    summary: "Follow the live session. Each server-sent event's data is a response of `GET /api/status`",
    params: z.object({
      heartbeat: z
        .stringbool()
        .default(false)
        .describe(`\`true\` also sends a \`heartbeat\` event after each ${HEARTBEAT_MS} ms of silence`),
    }),
    streams: ['text/event-stream'],
  },
  'POST /api/tickets': {
    summary: `Get a URL for a download link. It answers one GET without the token, within ${TICKET_SECONDS} seconds`,
    body: z.object({ url: z.string().startsWith('/api/').describe('The path and query to download') }),
    response: z.object({ url: z.string() }),
  },
  'GET /api/openapi.json': {
    summary: 'Read the OpenAPI 3.1 document of this API',
    response: z.looseObject({ openapi: z.string(), info: z.object({ title: z.string(), version: z.string() }) }),
  },
} satisfies Routes;
