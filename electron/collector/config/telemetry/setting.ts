import type { Logger } from 'pino';
import type { CollectorView, ExtensionContext } from '../../component/contract';
import type { Parts } from '../../component/telemetry/while-running';

export type ResourceAttributes = Record<string, string | number | boolean>;

/** What the collector's own logs, metrics and traces are each started with. */
export interface Setting {
  context: ExtensionContext;
  collector: CollectorView;
  parts: Parts;
  resource: ResourceAttributes;
  /** For failures of the telemetry itself. Its lines go to `error_output_paths`, and are never exported. */
  errors: Logger;
}
