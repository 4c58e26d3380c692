/** A config that has been resolved and validated: all that the runtime needs. */
import type { Signal } from '../../otlp/model';
import type {
  ConnectorDefinition,
  ExporterDefinition,
  ExtensionDefinition,
  ProcessorDefinition,
  ReceiverDefinition,
  Simulation,
} from '../component/contract';
import type { Surroundings } from '../component/schema/surroundings';
import type { Editable } from './editable';
import type { ConfigProblem, Substitution } from './problems';

export interface Configured<D> {
  id: string;
  definition: D;
  config: unknown;
  /** Its resolved section as JSON. A reload keeps a component running while this stays the same. */
  fingerprint: string;
  /** What rehearsal changed about it, in a sentence. */
  substitution?: string;
  /** What a rehearsal makes up for it. */
  simulates?: Simulation['of'];
  /** The `--host` values after the first. A section has room for only one address. */
  moreHosts?: string[];
}

export interface PipelineConfig {
  id: string;
  signal: Signal;
  receivers: Configured<ReceiverDefinition>[];
  /** The one among them that `spanlight::feed_from_otlp` added. */
  fedFrom?: string;
  /** Connectors listed under `receivers`. */
  fromConnectors: Configured<ConnectorDefinition>[];
  processors: Configured<ProcessorDefinition>[];
  exporters: Configured<ExporterDefinition>[];
  /** Connectors listed under `exporters`. */
  toConnectors: Configured<ConnectorDefinition>[];
}

export interface CollectorConfig {
  /** A pipeline comes before those that it feeds through connectors. */
  pipelines: PipelineConfig[];
  /** Those of `service::extensions`, in order. */
  extensions: Configured<ExtensionDefinition>[];
  /** `service::telemetry`, if the config has it. It runs as an extension does, but starts first and stops last. */
  telemetry: Omit<Configured<ExtensionDefinition>, 'definition'>[];
  /** Those that are on. */
  featureGates: string[];
  /** Processors that start switched off, unless the user has chosen otherwise. */
  switchedOff: string[];
  warnings: ConfigProblem[];
  isRehearsal: boolean;
  /** The pod and the machine that the user describes. Only in a rehearsal. */
  surroundings?: Surroundings;
  /** Empty outside rehearsal. */
  substitutions: Substitution[];
  /** What `print-config` shows: references resolved, templates expanded, secrets masked. */
  effective: Record<string, unknown>;
  /** The local files that it was read from. */
  files: string[];
  editable: Editable;
}

/** What runs before the first config, and after the last. */
export const NOTHING: CollectorConfig = {
  pipelines: [],
  extensions: [],
  telemetry: [],
  featureGates: [],
  switchedOff: [],
  warnings: [],
  isRehearsal: false,
  substitutions: [],
  effective: {},
  files: [],
  editable: { text: '', hidden: new Map() },
};
