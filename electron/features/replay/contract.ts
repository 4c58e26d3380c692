import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { Counts } from '../common/contract';
import type { Routes } from '../common/route';
import { MAX_CONFIG_LENGTH } from '../pipeline/analysis/limits';
import { ImportResponse, transfer } from '../transfers/contract';

const MAX_RECORD_LENGTH = 4 * 2 ** 20;

const signal = z.enum(SIGNALS);

const Volume = z
  .object({
    items: z.number().describe('Spans, log records or metric points'),
    bytes: z.number().describe('As OTLP protobuf, uncompressed'),
    series: z.number().describe('Of metrics. An estimate above 500,000'),
  })
  .meta({ id: 'Volume' });
export type Volume = z.infer<typeof Volume>;

const PipelineReport = z.object({
  id: z.string(),
  signal,
  receivers: z.array(z.string()),
  feeding: z
    .enum(['otlp', 'stand-in', 'own-scope', 'connector'])
    .describe(
      '`stand-in`: it has no OTLP receiver, and was given the input all the same. `own-scope`: it was given only ' +
        'what names one of its receivers as its scope. `connector`: only other pipelines feed it',
    ),
  items: z.number().describe('That entered it'),
});
export type PipelineReport = z.infer<typeof PipelineReport>;

const ProcessorReport = z.object({
  pipeline: z.string(),
  id: z.string(),
  signal,
  bypassed: z.string().optional().describe('Why it did not run'),
  itemsIn: z.number(),
  itemsOut: z.number(),
  dropped: z.number(),
  changed: z.number(),
  added: z.number(),
  refused: z.number().describe('In requests that it failed on, which are lost whole'),
  reasons: z.array(z.object({ reason: z.string(), items: z.number() })).describe('The commonest, for the drops'),
  droppedNames: z.array(z.object({ service: z.string(), name: z.string(), items: z.number() })),
  fields: z
    .array(z.object({ path: z.string(), change: z.enum(['added', 'removed', 'changed']), items: z.number() }))
    .describe('Those that it changed most often'),
});
export type ProcessorReport = z.infer<typeof ProcessorReport>;

const ExporterReport = z.object({
  id: z.string(),
  signal,
  before: Volume.describe('The input of this signal. Zero if none of it is on its way to the exporter'),
  after: Volume,
});
export type ExporterReport = z.infer<typeof ExporterReport>;

const RuleReport = z
  .object({
    component: z.string(),
    kind: z.enum(['condition', 'statement', 'policy', 'pattern', 'action', 'route']),
    text: z.string(),
    context: z.string().optional().describe('For OTTL: what it runs on'),
    tries: z.number(),
    matches: z.number(),
    failures: z.number(),
    hasEffect: z.boolean().describe('It matched and, if it is a statement, changed something'),
  })
  .meta({ id: 'ReplayedRule' });
export type RuleReport = z.infer<typeof RuleReport>;

const SecretReport = z.object({
  title: z.string().describe('Its kind and its place, and never the secret'),
  service: z.string(),
  count: z.number(),
  unit: z.string(),
  exporters: z.array(z.string()),
});
export type SecretReport = z.infer<typeof SecretReport>;

const ReplayReport = z.object({
  config: z.string(),
  sessionId: z.string().describe('Of the new session, which has each item that came out once'),
  counts: Counts,
  pipelines: z.array(PipelineReport),
  processors: z.array(ProcessorReport),
  exporters: z.array(ExporterReport),
  rules: z.array(RuleReport),
  unmatchedRules: z.array(RuleReport).describe('Those of `rules` that had no effect'),
  secrets: z.array(SecretReport).describe('Those that would still leave'),
  notes: z.array(z.string()).describe("What qualifies the figures: the config's warnings, stand-ins and errors"),
});
export type ReplayReport = z.infer<typeof ReplayReport>;

const ComparedVolume = z.object({
  exporter: z.string().optional().describe("Absent for the sum of a signal's exporters"),
  signal,
  first: Volume,
  second: Volume,
});
export type ComparedVolume = z.infer<typeof ComparedVolume>;

const ReplayResponse = ImportResponse.partial({ format: true })
  .extend({
    input: z.array(Volume.extend({ signal })),
    reports: z.array(ReplayReport).describe("One for each config. `sessionId` and `counts` above are the first's"),
    comparison: z.array(ComparedVolume).optional().describe('For two configs: what each would send'),
  })
  .meta({ id: 'Replay' });
export type ReplayResponse = z.infer<typeof ReplayResponse>;

const ReplayConfig = z.object({
  name: z.string().max(500).optional().describe('For the report and the new session'),
  text: z
    .string()
    .max(MAX_CONFIG_LENGTH)
    .optional()
    .describe('YAML or a manifest. Default: the running config, with its switches'),
  select: z.string().optional().describe('Which config, where the text is a manifest with several'),
});
export type ReplayConfig = z.infer<typeof ReplayConfig>;

export const ReplaySetup = z.object({
  configs: z.array(ReplayConfig).min(1).max(2),
  feed: z.array(z.string()).default([]).describe('Pipelines to give the input though they have no OTLP receiver'),
  name: z.string().optional().describe('Of the input, for the name of the new session'),
});
export type ReplaySetup = z.infer<typeof ReplaySetup>;

export const REPLAY_ROUTES = {
  'POST /api/replays': {
    summary: 'Run a session or a pasted record through one config or two, as a rehearsal',
    params: z.object({ session: z.string().optional().describe('Default: the live one'), transfer }),
    body: ReplaySetup.extend({
      record: z
        .string()
        .max(MAX_RECORD_LENGTH)
        .optional()
        .describe(
          'In place of a session: JSON that can be imported, one OTLP span, log record or metric, or lines of a log',
        ),
    }),
    response: ReplayResponse,
  },
  'POST /api/replays/files': {
    summary: 'Replay files. The first part of the form is `setup`: the JSON body of `POST /api/replays`',
    params: z.object({ transfer }),
    uploads: ['multipart/form-data'],
    response: ReplayResponse,
  },
  'GET /api/replays/{sessionId}': {
    summary: "Read one of this run's last 20 replays again, by the session that it made",
    params: z.object({ sessionId: z.string() }),
    response: ReplayResponse,
  },
} satisfies Routes;
