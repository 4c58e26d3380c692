import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';
import { MAX_CONFIG_LENGTH } from './analysis/limits';

const ConfigProblemView = z
  .object({
    path: z.string().describe('Such as `processors::batch::timeout`. Empty when the problem is with the whole text'),
    message: z.string(),
    source: z.string().optional().describe("Such as `more.yaml:12`, for a problem that is not in a draft's own text"),
    line: z.number().optional().describe('In the draft, from 1, where known'),
    column: z.number().optional(),
  })
  .meta({ id: 'ConfigProblem' });
export type ConfigProblemView = z.infer<typeof ConfigProblemView>;

const ConfigDraft = z
  .object({
    text: z.string().max(MAX_CONFIG_LENGTH),
    rehearse: z.boolean().default(false),
    select: z.string().optional().describe('Which config, where the text is a manifest with several'),
  })
  .meta({ id: 'ConfigDraft', description: 'Config text from the editor, or from a file that the user opened' });
export type ConfigDraft = z.infer<typeof ConfigDraft>;

const ConfigCheck = z.object({
  errors: z.array(ConfigProblemView),
  warnings: z.array(ConfigProblemView),
  effective: z.string().describe('As YAML, with secrets masked. Empty when there are errors'),
  substitutions: z
    .array(z.object({ component: z.string(), kind: z.string(), message: z.string() }))
    .describe('What rehearsal stands in for, bypasses or changes'),
  choices: z
    .array(z.object({ name: z.string(), line: z.number().optional() }))
    .describe('The configs in the text, where that is a manifest'),
});
export type ConfigCheck = z.infer<typeof ConfigCheck>;

const Description = z.record(z.string(), z.union([z.string(), z.record(z.string(), z.string())])).meta({
  id: 'Description',
  description: 'A pod or a machine, with the keys of `spanlight::pod` or `spanlight::machine`',
});
export type Description = z.infer<typeof Description>;

const Described = z.object({
  description: Description,
  isEntered: z.boolean().describe("It came through the API, and stands in for the config's own"),
});

const RehearsalChange = z.object({
  feed: z.record(z.string(), z.boolean()).optional().describe('By pipeline: whether the OTLP receiver feeds it'),
  pod: Description.nullish().describe("Null goes back to the config's own"),
  machine: Description.nullish(),
});
export type RehearsalChange = z.infer<typeof RehearsalChange>;

const ConfigResponse = ConfigCheck.extend({
  simulated: z.object({ pod: Described, machine: Described }).optional().describe('Only in a rehearsal'),
  text: z.string().describe('The YAML to start an edit from'),
  manifest: z
    .object({ name: z.string(), config: z.string() })
    .optional()
    .describe('Where `text` is a manifest: the config that runs, by name and as YAML of its own'),
  rehearse: z.boolean(),
  sources: z.array(z.string()).describe('The `--config` values. None for the default config'),
  isEdited: z.boolean(),
  mustRehearse: z.boolean().describe('Spanlight was started with `--rehearse`, so every edit is a rehearsal too'),
}).meta({ id: 'RunningConfig' });
export type ConfigResponse = z.infer<typeof ConfigResponse>;

const NodeView = z.object({
  id: z.string(),
  substitution: z.string().optional().describe('What rehearsal changed about the component'),
  isStandIn: z.boolean().describe('Rehearsal does not run it at all'),
  simulates: z.enum(['pod', 'machine']).optional().describe('What rehearsal makes up for it'),
});
export type NodeView = z.infer<typeof NodeView>;

const ReceiverView = NodeView.extend({ isConnector: z.boolean(), accepted: z.number(), refused: z.number() });
export type ReceiverView = z.infer<typeof ReceiverView>;

const ProcessorView = NodeView.extend({
  enabled: z.boolean(),
  itemsIn: z.number(),
  itemsOut: z.number(),
  dropped: z.number().describe('What came in and is neither out, held nor refused'),
  held: z.number(),
  refused: z.number(),
  decisions: z
    .array(z.object({ reason: z.string(), items: z.number() }))
    .describe("How many items each of the processor's rules or policies decided on"),
});
export type ProcessorView = z.infer<typeof ProcessorView>;

const ExporterView = NodeView.extend({
  isConnector: z.boolean(),
  sent: z.number().describe('Taken from this pipeline'),
  failed: z.number().describe('Rejected'),
  delivery: z
    .object({
      queued: z.number(),
      sent: z.number(),
      failed: z.number(),
      queueSize: z.number().describe('In the unit that its config names'),
      queueCapacity: z.number(),
      lastError: z.string().optional(),
    })
    .optional()
    .describe('For an exporter with a queue: what became of the items of this signal afterwards, from all pipelines'),
  hasPreview: z.boolean().optional().describe('It can show what its vendor would receive'),
});
export type ExporterView = z.infer<typeof ExporterView>;

const ExportedItem = z.object({
  title: z.string(),
  service: z.string(),
  traceId: z.string(),
  documents: z.array(z.object({ destination: z.string(), text: z.string() })),
  notes: z.array(
    z.object({
      kind: z.enum(['lost', 'renamed', 'changed']),
      field: z.string().describe('Its OTLP path'),
      detail: z.string().describe('Why it is lost, its new name, or how it changes'),
    }),
  ),
  error: z.string().optional().describe('Why the exporter could not map it'),
});
export type ExportedItem = z.infer<typeof ExportedItem>;

const PipelineView = z
  .object({
    id: z.string(),
    signal: z.enum(SIGNALS),
    fedFrom: z.string().optional().describe('The OTLP receiver that rehearsal has added to it'),
    receivers: z.array(ReceiverView),
    processors: z.array(ProcessorView),
    exporters: z.array(ExporterView),
  })
  .meta({ id: 'Pipeline', description: 'Counts are spans, log records or metric points since `countedSinceMs`' });
export type PipelineView = z.infer<typeof PipelineView>;

const PipelinesResponse = z.object({
  pipelines: z.array(PipelineView),
  countedSinceMs: z.number().describe('The start or the last reload, when every count began again at zero'),
  configRevision: z.number().describe('Changes when `GET /api/config` has something new'),
});
export type PipelinesResponse = z.infer<typeof PipelinesResponse>;

const ItemDiff = z
  .object({
    outcome: z
      .enum(['dropped', 'changed', 'unchanged', 'restored', 'lost', 'gained'])
      .describe(
        'In a preview only: `restored` is dropped today, and would be kept; `lost` would no longer be handed to the ' +
          'pipeline, and `gained` is not handed to it today',
      ),
    title: z.string(),
    service: z.string(),
    traceId: z.string(),
    reason: z.string().optional().describe('The rule or policy that decided'),
    fields: z
      .array(z.tuple([z.string(), z.string()]))
      .describe('The item as it came, as pairs of path and text. Long values are cut'),
    changes: z
      .array(z.object({ path: z.string(), before: z.string().optional(), after: z.string().optional() }))
      .describe('A missing side is a field that was added or removed'),
    atMs: z.number().optional(),
  })
  .meta({ id: 'ItemDiff', description: 'One span, log record or metric point, before and after' });
export type ItemDiff = z.infer<typeof ItemDiff>;

const JourneyStep = z.object({
  processor: z.string(),
  spansIn: z.number(),
  spansOut: z.number(),
  spansDropped: z.number().describe('Spans that are neither out nor dropped are held, or were refused'),
  reason: z.string().optional(),
});

const JourneyResponse = z.object({
  pipelines: z
    .array(
      z.object({
        id: z.string(),
        spansIn: z.number(),
        steps: z.array(JourneyStep).describe('The processors that were on while it passed'),
        spansOut: z.number().describe('Spans that reached the exporters'),
        exporters: z.array(z.string()),
      }),
    )
    .describe('Those that the trace entered lately, which may be none'),
});
export type JourneyResponse = z.infer<typeof JourneyResponse>;

const processorParams = z.object({ pipeline: z.string(), processor: z.string() });
const ProcessorSwitch = z.object({ enabled: z.boolean() });

const PreviewRequest = z
  .object({ draft: ConfigDraft.optional(), switch: processorParams.extend(ProcessorSwitch.shape).optional() })
  .describe('A config, a switch, or both, to try in place of what runs');
export type PreviewRequest = z.infer<typeof PreviewRequest>;

const PipelinePreview = z.object({
  pipeline: z.string(),
  signal: z.enum(SIGNALS),
  isNew: z.boolean().describe('It does not run today, and so is compared with what would enter it'),
  total: z
    .number()
    .describe('The items that enter it today or would do so. A series that a connector derives counts as one'),
  counts: z.object({
    dropped: z.number(),
    changed: z.number(),
    restored: z.number(),
    lost: z.number(),
    gained: z.number(),
  }),
  examples: z.array(ItemDiff),
});

const PreviewResponse = z.object({
  pipelines: z.array(PipelinePreview).describe('For a switch: its pipeline, and all that this feeds'),
});
export type PreviewResponse = z.infer<typeof PreviewResponse>;

const EditorCursor = z.object({ text: ConfigDraft.shape.text, line: z.int().min(1), column: z.int().min(1) }).meta({
  id: 'EditorCursor',
  description: 'A config or manifest, which need not be valid, and a place in it, from 1',
});
export type EditorCursor = z.infer<typeof EditorCursor>;

const CompletionResponse = z.object({
  typed: z.string().describe('The text before the cursor that an offer replaces. The caller narrows the offers by it'),
  offers: z.array(
    z.object({
      label: z.string(),
      detail: z.string().optional().describe('Such as its type and default, or its parameters'),
      note: z.string().optional(),
      insert: z.string().optional().describe('What to write, if not the label'),
      closing: z.string().optional().describe('What to write after the cursor'),
      rank: z.number().optional().describe('From -1 to 1, among offers that fit equally well'),
    }),
  ),
});
export type CompletionResponse = z.infer<typeof CompletionResponse>;

const LineExample = z.object({
  ...ItemDiff.shape,
  outcome: z.enum(['changed', 'unchanged', 'dropped', 'kept', 'matched', 'unmatched', 'failed']),
  reason: z.string().optional().describe('Why it failed'),
});
export type LineExample = z.infer<typeof LineExample>;

const LineTrial = z.object({
  pipeline: z.string(),
  signal: z.enum(SIGNALS),
  context: z.string().describe('What the counts are of, such as `span` or `resource`'),
  source: z.enum(['live', 'stored']),
  hasInput: z.boolean().describe('Whether there was any record to give to the processor'),
  counts: z.object({
    changed: z.number(),
    matched: z.number().describe('Matched, and not changed'),
    failed: z.number(),
    unmatched: z.number(),
  }),
  examples: z.array(LineExample).describe('The latest record of each outcome'),
  notRun: z.array(z.string()).describe('Earlier processors that are not known to have acted on these records'),
  hiddenFor: z
    .array(z.string())
    .describe('Those of them that may mask. If there is one, no value of a record is given'),
});
export type LineTrial = z.infer<typeof LineTrial>;

const LineEffectResponse = z.object({
  line: z
    .object({
      processor: z.string(),
      role: z.enum(['statement', 'filter', 'guard']).describe('A `guard` is a condition of a group of statements'),
    })
    .optional()
    .describe('Absent unless the cursor is in a statement or condition of `transform` or `filter`'),
  trial: LineTrial.optional(),
  error: z.string().optional().describe('What is wrong with the line'),
  obstacle: z.string().optional().describe('What else keeps it from being tried'),
});
export type LineEffectResponse = z.infer<typeof LineEffectResponse>;

export const EndpointView = z
  .object({
    id: z.string().describe("Such as `otlp/grpc`: the component's id, then the protocol"),
    component: z.string(),
    protocol: z.string(),
    host: z.string(),
    otherHosts: z
      .array(z.string())
      .optional()
      .describe('Where it also listens: more `--host` values, and container bridges'),
    port: z.number(),
    tls: z.boolean().describe('Whether clients must connect with TLS'),
    failure: z
      .object({ message: z.string(), suggestedPort: z.number().optional() })
      .optional()
      .describe('Present when the endpoint is not listening'),
  })
  .meta({ id: 'Endpoint' });
export type EndpointView = z.infer<typeof EndpointView>;

export const PIPELINE_ROUTES = {
  'GET /api/pipelines': {
    summary: 'List the running pipelines, with what passed each component',
    response: PipelinesResponse,
  },
  'PUT /api/pipelines/{pipeline}/processors/{processor}': {
    summary: 'Switch a processor on or off. It responds once the choice is in force',
    params: processorParams,
    body: ProcessorSwitch,
    response: ProcessorSwitch,
  },
  'GET /api/pipelines/{pipeline}/processors/{processor}/items': {
    summary: 'Read a sample of what a processor did, newest first',
    params: processorParams,
    response: z.object({ items: z.array(ItemDiff) }),
  },
  'GET /api/pipelines/traces/{traceId}': {
    summary: 'Follow a trace through the pipelines',
    params: z.object({ traceId: traceIdParam }),
    response: JourneyResponse,
  },
  'GET /api/pipelines/{pipeline}/exporters/{exporter}/items': {
    summary: 'See what an exporter’s vendor would receive for recent items, and what its format loses or renames',
    params: z.object({ pipeline: z.string(), exporter: z.string() }),
    response: z.object({ items: z.array(ExportedItem).describe('Newest first.') }),
  },
  'GET /api/pipelines/output/{exporter}': {
    summary: 'Read the last lines that a `debug` exporter printed',
    params: z.object({ exporter: z.string() }),
    response: z.object({ lines: z.array(z.string()) }),
  },
  'POST /api/pipelines/preview': {
    summary: 'Learn how a config or a switch would change what leaves each pipeline',
    body: PreviewRequest,
    response: PreviewResponse,
  },
  'GET /api/config': { summary: 'Read the running config', response: ConfigResponse },
  'POST /api/config/check': {
    summary: 'Validate a config without starting it',
    body: ConfigDraft,
    response: ConfigCheck,
  },
  'POST /api/config/completions': {
    summary: 'List what could be written at a place in a config',
    params: sessionParams,
    body: EditorCursor,
    response: CompletionResponse,
  },
  'POST /api/config/effect': {
    summary: 'Try the OTTL statement or condition at a place in a config on recent records',
    params: sessionParams,
    body: EditorCursor,
    response: LineEffectResponse,
  },
  'PUT /api/config': {
    summary: 'Run another config. After a 422 the old one still runs',
    body: ConfigDraft,
    response: ConfigResponse,
  },
  'PUT /api/config/rehearsal': {
    summary: 'Feed pipelines from the OTLP receiver, or describe the pod or machine to simulate, until Spanlight stops',
    body: RehearsalChange,
    response: ConfigResponse,
  },
  'DELETE /api/config': {
    summary: 'Go back to the config that Spanlight was started with. After a 422 the edit still runs',
    response: ConfigResponse,
  },
} satisfies Routes;
