import type { AlertMonitor } from '../alerts/monitor';
import type { DemoSwitch } from '../demo/switch';
import type { BridgeWatcher } from '../listening/bridge-watcher';
import type { PipelineContext } from '../pipeline/context';

/** The status tells of every part of the engine. */
export interface EngineContext extends PipelineContext {
  version: string;
  /** Not held while the data folder is read-only. */
  folderLock: { readonly isHeld: boolean };
  alerts: AlertMonitor;
  demo: DemoSwitch;
  bridges: BridgeWatcher;
}
