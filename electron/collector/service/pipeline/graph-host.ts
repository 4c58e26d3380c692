import type { ComponentContext } from '../../component/contract';
import type { Probes } from '../../component/probes';
import type { History } from './history';

/** What the pipelines of a config get from whoever runs them. */
export interface GraphHost {
  history: History;
  /** Absent in a preview, which leaves no mark on the collector's own telemetry. */
  probes?: Probes;
  /** Whether to keep recent records from between the processors, for the editor to try a line on. */
  keepsTrafficInside?: boolean;
  contextFor(component: string): ComponentContext;
  isEnabled(pipeline: string, processor: string): boolean;
  /** Called whenever a count may have changed. */
  onActivity: () => void;
}
