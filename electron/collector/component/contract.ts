/** The shape that every component has: a type, a config schema with defaults, and a factory. */
import type { Logger } from 'pino';
import type { z } from 'zod';
import type { VendorPreview } from '../../formats/mapping-notes';
import type { Batch, Signal } from '../../otlp/model';
import type { Clock } from './clock';
import type { Endpoint, EndpointSpec } from './endpoints/endpoint';
import type { BatchTrigger, Probes } from './probes';
import type { Refusal } from './refusals';
import type { RuleWatcher } from './rules';
import type { ScrapeCount, ScrapeCounts } from './scrape-counts';

type Awaitable<T> = T | Promise<T>;

/** Takes a batch over: the caller must not touch it again. Rejects with RetryableError when a retry may succeed. */
export type Consumer = (batch: Batch) => Promise<void>;

/** All that the collector knows of the store. Resolves once the batch is stored, and leaves it unchanged. */
export type ViewerSink = (batch: Batch, pipeline: string) => Promise<void>;

export interface Lifecycle {
  start?(): Awaitable<void>;
  /** Finishes the work under way, then lets go of everything. Also called when `start` failed. */
  shutdown?(): Awaitable<void>;
}

export interface ComponentContext extends RuleWatcher {
  /** `type` or `type/name`. */
  id: string;
  logger: Logger;
  /** One that `service::extensions` lists. Call it from `start` or later. Throws when there is none. */
  extension(id: string): Extension;
  /** Only in a replay. Read it with `clockOf`. */
  clock?: Clock;
}

export interface ListeningContext extends ComponentContext {
  /**
   * Opens an endpoint that the UI shows, and that closes with the component. A taken port is recorded on it, and
   * holds the config up unless the endpoint is optional.
   */
  listen(spec: EndpointSpec, isOptional?: boolean): Promise<Endpoint>;
}

export interface ReceiverContext extends ListeningContext {
  /** The signals of the pipelines that list this receiver. A reload can change them. */
  signals: ReadonlySet<Signal>;
  /** A `Consumer`. `transport` says how the batch came, in the Collector's word for it, such as `grpc`. */
  next: (batch: Batch, transport?: string) => Promise<void>;
  reportRefusal(refusal: Refusal): void;
  reportScrape(count: ScrapeCount): void;
}

export interface ProcessorContext extends ComponentContext {
  signal: Signal;
  pipeline: string;
  /** Passes on what the processor held back. */
  emit: Consumer;
  /** Names the rule or policy that decided to drop a span, log record, metric or point, or to keep it. */
  explain(item: object, reason: string, isKept?: boolean): void;
  /** Tells the collector's own metrics of a batch that the processor has made. */
  reportBatch?(batch: Batch, trigger: BatchTrigger): void;
}

export interface ExporterContext extends ListeningContext {
  viewerSink: ViewerSink;
  /** Only while a config is being checked: the signals of the pipelines that list it. */
  signals?: Signal[];
  /** Shows lines of text on the exporter's node in the UI. */
  showOutput: (lines: string[]) => void;
}

/** A connector has an instance for each pair of signals that it joins. */
export interface ConnectorContext extends ComponentContext {
  from: Signal;
  to: Signal;
  /** The pipelines of the signal `to` that list the connector as a receiver. */
  pipelines: readonly string[];
  /** Hands a batch over to those pipelines, or to the ones named. */
  emit(batch: Batch, pipelines?: readonly string[]): Promise<void>;
}

export interface ExtensionContext extends ListeningContext {
  dataDir: string;
  /** Absent while a config is only being checked. */
  collector?: CollectorView;
}

/** What the running collector shows of itself. */
export interface CollectorView {
  readonly phase: 'starting' | 'running' | 'stopping';
  readonly endpoints: Endpoint[];
  readonly config: { extensions: { id: string }[]; featureGates: string[] };
  readonly scrapes: ScrapeCounts;
  readonly probes: Probes;
  /** One for each place that a component has in a pipeline, in the order that data flows. */
  readings(): Reading[];
  receipts(): Receipt[];
}

/** The items of one signal that came to a receiver in one way. */
export interface Receipt {
  receiver: string;
  signal: Signal;
  transport?: string;
  counts: { succeeded: number; failed: number };
}

export interface Reading {
  kind: 'receiver' | 'processor' | 'exporter' | 'connector';
  id: string;
  pipeline: string;
  signal: Signal;
  /** Items handed to it; for a receiver, those that it handed in. */
  incoming: number;
  passed: number;
  refused: number;
  /** Items that a processor is working on or holds back. */
  pending?: number;
  isSwitchedOff?: boolean;
  delivery?: Delivery;
  groupCount?: number;
}

export type Receiver = Lifecycle;

interface Refusing {
  /**
   * Whether so many items might be refused just now. It errs on the side of yes, which costs some time: the request is
   * then read once more, so that its retry can be known.
   */
  mayRefuse?(signal: Signal, items: number): boolean;
}

/** Each pipeline that lists a processor has its own instance. */
export interface Processor extends Lifecycle, Refusing {
  /** Owns the batch and may change it. Returns what goes on now: nothing, if all was dropped or held back. */
  process(batch: Batch): Awaitable<Batch | undefined>;
  /** Emits all that is held back, and resolves once that and every earlier emit has settled. */
  flush?(): Promise<void>;
  heldItems?(): number;
  /** How many combinations of metadata it keeps apart. */
  groupCount?(): number;
}

/** One instance serves every pipeline that lists the exporter. */
export interface Exporter extends Lifecycle, Refusing {
  /** Must not change the batch, which other exporters share. */
  export(batch: Batch, pipeline: string): Awaitable<void>;
  /** For an exporter whose `export` only queues: what has become of the items since. */
  delivery?(signal: Signal): Delivery;
}

/** Items, apart from the queue's size and capacity, which are in the unit that its config names. */
export interface Delivery {
  queued: number;
  sent: number;
  failed: number;
  queueSize: number;
  queueCapacity: number;
  lastError?: string;
}

export interface Connector extends Lifecycle {
  /** Must not change the batch, nor emit any part of it uncopied. */
  consume(batch: Batch): Awaitable<void>;
}

/** Other components find what an extension offers by checking for it, as `file_storage`'s users do. */
export interface Extension extends Lifecycle {
  /** Told the effective config, with secrets masked, at start and after each reload. */
  onConfig?(effective: Readonly<Record<string, unknown>>): Awaitable<void>;
}

export interface Simulation {
  of: 'pod' | 'machine';
  /** In a sentence or two. */
  message: string;
}

export interface Definition<Context, Instance, Config = unknown> {
  type: string;
  /** Parses the component's YAML; an empty section arrives as `{}`. */
  config: z.ZodType<Config>;
  /** What it puts out depends on when items arrive, so a replay hands them over a second's worth at a time. */
  dependsOnTiming?: true;
  /** What it makes up under this config, in place of asking a cluster or a cloud. Only a rehearsal does that. */
  simulation?(config: Config): Simulation | undefined;
  /** Opens nothing: that is left to `start`. */
  create(config: Config, context: Context): Instance;
}

interface Handles {
  signals: readonly Signal[];
}

interface Previews<Config> {
  /**
   * What the vendor would receive for a batch, and what its format does to those items. It is pure: it loads no vendor
   * package and reads no credentials, since a rehearsal calls it in place of `create`. `earlier` holds the recent
   * items before the batch, oldest first, for a mapping that depends on them.
   */
  preview?(config: Config, batch: Batch, earlier?: Batch[]): VendorPreview;
}

interface Objects<Config> {
  /** Why it can't take one of its signals under this config, as the rest of a sentence that begins with its id. */
  objectionTo?(signal: Signal, config: Config): string | undefined;
}

interface Joins {
  /** For each signal that the connector takes, those that it can turn it into. */
  joins: Partial<Record<Signal, readonly Signal[]>>;
}

export type ReceiverDefinition<Config = unknown> = Definition<ReceiverContext, Receiver, Config> & Handles;
export type ProcessorDefinition<Config = unknown> = Definition<ProcessorContext, Processor, Config> & Handles;
export type ExporterDefinition<Config = unknown> = Definition<ExporterContext, Exporter, Config> &
  Handles &
  Objects<Config> &
  Previews<Config>;
export type ConnectorDefinition<Config = unknown> = Definition<ConnectorContext, Connector, Config> & Joins;
export type ExtensionDefinition<Config = unknown> = Definition<ExtensionContext, Extension, Config>;

/** By type name. Components load when a config names them, so an unused one costs nothing at start. */
export type Registry<D> = Readonly<Record<string, () => Promise<D>>>;

export const defineReceiver = <Config>(definition: ReceiverDefinition<Config>): ReceiverDefinition<Config> =>
  definition;
export const defineProcessor = <Config>(definition: ProcessorDefinition<Config>): ProcessorDefinition<Config> =>
  definition;
export const defineExporter = <Config>(definition: ExporterDefinition<Config>): ExporterDefinition<Config> =>
  definition;
export const defineConnector = <Config>(definition: ConnectorDefinition<Config>): ConnectorDefinition<Config> =>
  definition;
export const defineExtension = <Config>(definition: ExtensionDefinition<Config>): ExtensionDefinition<Config> =>
  definition;
