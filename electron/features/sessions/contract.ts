import { z } from 'zod';
import { Counts } from '../common/contract';
import type { Routes } from '../common/route';
import { MAX_SESSION_NAME_LENGTH, MIN_SIZE_CAP_MB } from './analysis/limits';

export const SessionView = z
  .object({
    id: z.string(),
    name: z.string().optional().describe('Absent until the user names the session'),
    origin: z.enum(['capture', 'import']),
    isLive: z.boolean(),
    createdAtMs: z.number(),
    counts: Counts.optional().describe('Absent for a session that a crash ended, until it has been opened'),
    storedBytes: z.number(),
  })
  .meta({ id: 'Session' });
export type SessionView = z.infer<typeof SessionView>;

const SessionsResponse = z.object({ sessions: z.array(SessionView) });
export type SessionsResponse = z.infer<typeof SessionsResponse>;

const StorageSettings = z
  .object({
    sizeCapMb: z
      .int()
      .min(MIN_SIZE_CAP_MB)
      .describe("Past it, the oldest unnamed sessions go, then the live session's oldest items"),
  })
  .meta({ id: 'StorageSettings' });
export type StorageSettings = z.infer<typeof StorageSettings>;

const LiveSessionResponse = z.object({ sessionId: z.string().describe('Of the new live session') });
const name = z.string().trim().max(MAX_SESSION_NAME_LENGTH);
const idParams = z.object({ id: z.string() });

export const SESSION_ROUTES = {
  'GET /api/sessions': { summary: 'List the sessions, newest first', response: SessionsResponse },
  'POST /api/sessions': {
    summary: 'Start a new live session',
    body: z.object({ name: name.optional() }).optional(),
    response: LiveSessionResponse,
  },
  'PATCH /api/sessions/{id}': {
    summary: 'Name a session',
    params: idParams,
    body: z.object({ name: name.describe('An empty one removes the name') }),
  },
  'DELETE /api/sessions/{id}': { summary: 'Delete a past session', params: idParams },
  'DELETE /api/sessions/{id}/data': {
    summary: 'Clear the live session',
    params: idParams,
    response: LiveSessionResponse,
  },
  'GET /api/storage': { summary: 'Read the size cap', response: StorageSettings },
  'PUT /api/storage': { summary: 'Set the size cap', body: StorageSettings, response: StorageSettings },
} satisfies Routes;
