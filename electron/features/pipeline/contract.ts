import type { Signal } from '../../otlp/model';
import type { ConfigDraft } from './config-contract';

export interface NodeView {
  id: string;
  /** What rehearsal changed about the component. */
  substitution?: string;
  /** Rehearsal does not run it at all. */
  isStandIn: boolean;
}

export interface ReceiverView extends NodeView {
  isConnector: boolean;
  accepted: number;
  refused: number;
}

export interface ProcessorView extends NodeView {
  enabled: boolean;
  itemsIn: number;
  itemsOut: number;
  /** What came in and is neither out, held nor refused. */
  dropped: number;
  held: number;
  refused: number;
  /** How many items each of the processor's rules or policies decided on. */
  decisions: { reason: string; items: number }[];
}

export interface ExporterView extends NodeView {
  isConnector: boolean;
  /** Taken from this pipeline, or turned down. */
  sent: number;
  failed: number;
  /** For an exporter with a queue: what became of the items of this signal afterwards, from all pipelines. */
  delivery?: { queued: number; sent: number; failed: number; lastError?: string };
}

/** Counts are items (spans, log records or metric points) since `countedSinceMs`. */
export interface PipelineView {
  id: string;
  signal: Signal;
  receivers: ReceiverView[];
  processors: ProcessorView[];
  exporters: ExporterView[];
}

/** `GET /api/pipelines`. */
export interface PipelinesResponse {
  pipelines: PipelineView[];
  /** The start or the last reload, when every count began again at zero. */
  countedSinceMs: number;
  /** Changes when `GET /api/config` has something new. */
  configRevision: number;
}

/** `PUT /api/pipelines/{pipeline}/processors/{processor}` answers once the choice is in force. */
export interface SwitchProcessorRequest {
  enabled: boolean;
}

/** One span, log record or metric point, before and after. */
export interface ItemDiff {
  /**
   * In a preview only: `restored` is dropped today, and would be kept; `lost` would no longer be handed to the
   * pipeline, and `gained` is not handed to it today.
   */
  outcome: 'dropped' | 'changed' | 'unchanged' | 'restored' | 'lost' | 'gained';
  title: string;
  service: string;
  traceId: string;
  /** The rule or policy that decided. */
  reason?: string;
  /** The item as it came, by path. Long values are cut. */
  fields: [path: string, text: string][];
  /** A missing side is a field that was added or removed. */
  changes: { path: string; before?: string; after?: string }[];
  atMs?: number;
}

/** `GET /api/pipelines/{pipeline}/processors/{processor}/items`: a sample, newest first. */
export interface RecentItemsResponse {
  items: ItemDiff[];
}

export interface JourneyStep {
  processor: string;
  spansIn: number;
  spansOut: number;
  spansDropped: number;
  reason?: string;
}

/** `GET /api/pipelines/traces/{traceId}`: the pipelines that the trace entered lately, which may be none. */
export interface JourneyResponse {
  pipelines: {
    id: string;
    spansIn: number;
    /** The processors that were on while it passed. Spans that are neither out nor dropped are held, or were refused. */
    steps: JourneyStep[];
    /** Spans that reached the exporters. */
    spansOut: number;
    exporters: string[];
  }[];
}

/** `POST /api/pipelines/preview`: a config, a switch, or both, to try in place of what runs. */
export interface PreviewRequest {
  draft?: ConfigDraft;
  switch?: SwitchProcessorRequest & { pipeline: string; processor: string };
}

/** How what leaves each pipeline would differ from today. For a switch: its pipeline, and all that this feeds. */
export interface PreviewResponse {
  pipelines: {
    pipeline: string;
    signal: Signal;
    /** It does not run today, and so is compared with what would enter it. */
    isNew: boolean;
    /** The items that enter it today or would do so. A series that a connector derives counts as one. */
    total: number;
    counts: { dropped: number; changed: number; restored: number; lost: number; gained: number };
    examples: ItemDiff[];
  }[];
}

/** `GET /api/pipelines/output/{exporter}`: the last lines that a `debug` exporter printed. */
export interface OutputResponse {
  lines: string[];
}

export interface EndpointView {
  /** Such as `otlp/grpc`: the component's id, then the protocol. */
  id: string;
  component: string;
  protocol: string;
  host: string;
  port: number;
  /** Whether clients must connect with TLS. */
  tls: boolean;
  /** Present when the endpoint is not listening. */
  failure?: { message: string; suggestedPort?: number };
}
