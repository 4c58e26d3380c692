import type { Logger } from 'pino';
import type { CollectorConfig } from '../../collector/config/model';
import type { Collector } from '../../collector/service/collector';
import type { Sessions } from '../../store/sessions/sessions';
import type { ProcessorSwitches } from '../../store/settings/processor-switches';
import type { Settings } from '../../store/settings/settings';
import type { AlertMonitor } from '../alerts/monitor';
import type { ConfigDraft } from '../pipeline/config-contract';
import type { Activity } from './activity';
import type { Notices } from './notices';

export interface DemoSwitch {
  readonly isRunning: boolean;
  /** Throws when there is no receiver to send to. */
  start(): void;
  stop(): void;
}

export interface ConfigControl {
  readonly sources: string[];
  readonly edit: ConfigDraft | undefined;
  readonly isRehearsal: boolean;
  readonly mustRehearse: boolean;
  /** Rises with each config that runs. */
  readonly revision: number;
  /** The YAML to start an edit from. */
  readonly text: string;
  /** Validates without running. Throws ConfigError. */
  load(draft: ConfigDraft): Promise<CollectorConfig>;
  /** Runs an edit, or the config that Spanlight was started with. After a rejection the old one still runs. */
  apply(draft: ConfigDraft | undefined): Promise<void>;
}

/** The parts of the engine that routes work with. */
export interface ApiContext {
  version: string;
  logger: Logger;
  /** Not held while the data folder is read-only. */
  folderLock: { readonly isHeld: boolean };
  collector: Collector;
  config: ConfigControl;
  sessions: Sessions;
  settings: Settings;
  switches: ProcessorSwitches;
  notices: Notices;
  activity: Activity;
  alerts: AlertMonitor;
  demo: DemoSwitch;
}
