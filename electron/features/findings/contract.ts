import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { METRIC_KINDS } from '../../store/settings/schemas/names';
import { listParams, Nanos, sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';
import { LEVELS } from './analysis/finding';

const example = z.object({
  key: z.number().describe('What `/api/spans/{key}` and `/api/logs/{key}` take'),
  service: z.string(),
  time: Nanos,
  note: z.string().optional(),
});

const FindingExample = z
  .discriminatedUnion('signal', [
    example.extend({ signal: z.literal('traces'), name: z.string(), traceId: z.string(), spanId: z.string() }),
    example.extend({ signal: z.literal('logs') }),
    example.extend({ signal: z.literal('metrics'), name: z.string(), kind: z.enum(METRIC_KINDS), unit: z.string() }),
  ])
  .describe('A record that shows a finding');
export type FindingExample = z.infer<typeof FindingExample>;

const FindingView = z
  .object({
    id: z.string().describe('The same for the same problem in every session'),
    rule: z.string().describe('Such as `repeated-query`'),
    level: z.enum(LEVELS),
    title: z.string(),
    detail: z.string().optional().describe('The statement, name or cause in question'),
    services: z.array(z.string()),
    count: z.number(),
    unit: z.string().describe('What is counted, in the singular'),
    why: z.string(),
    fix: z.string(),
    examples: z.array(FindingExample),
    mask: z
      .object({ key: z.string().optional(), pattern: z.string().optional(), signals: z.array(z.enum(SIGNALS)) })
      .optional()
      .describe('For a secret that a processor can mask'),
  })
  .meta({ id: 'Finding', description: 'Secrets are masked in all of its text' });
export type FindingView = z.infer<typeof FindingView>;

const FindingsResponse = z.object({
  findings: z.array(FindingView).describe('The most serious first, without the muted ones'),
  total: z.number().describe('How many there are, beyond `limit` too'),
  muted: z.array(FindingView),
  awaitingParents: z
    .number()
    .describe('Spans whose parent may still be running. In a capture, they can become a finding with no new data'),
  tookMs: z.number(),
});
export type FindingsResponse = z.infer<typeof FindingsResponse>;

const TraceFinding = z
  .object(FindingView.shape)
  .pick({ id: true, rule: true, level: true, title: true, detail: true, why: true, fix: true })
  .extend({ keys: z.array(z.number()).describe('Of the spans that it concerns, up to a thousand') });
export type TraceFinding = z.infer<typeof TraceFinding>;

const muteParams = z.object({ id: z.string().describe("A finding's id") });

const MuteResponse = z.object({ id: z.string(), muted: z.boolean() });
export type MuteResponse = z.infer<typeof MuteResponse>;

export const FINDING_ROUTES = {
  'GET /api/findings': {
    summary: 'Run the rules over the traces, logs and points that a search finds',
    params: listParams,
    response: FindingsResponse,
  },
  'GET /api/traces/{traceId}/findings': {
    summary: "List a trace's own findings, with the spans that they concern",
    params: sessionParams.extend({ traceId: traceIdParam }),
    response: z.object({ findings: z.array(TraceFinding).describe('The most serious first, without the muted ones') }),
  },
  'POST /api/findings/{id}/mute': {
    summary: 'Mute a finding in every session',
    params: muteParams,
    response: MuteResponse,
  },
  'DELETE /api/findings/{id}/mute': {
    summary: 'Unmute a finding',
    params: muteParams,
    response: MuteResponse,
  },
} satisfies Routes;
