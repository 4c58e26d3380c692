import type { Collector } from '../../collector/service/collector';
import type { CollectorConfig } from '../../collector/config/model';
import type { Adjustments } from '../../collector/config/rehearsal/adjustments';
import type { ProcessorSwitches } from '../../store/settings/processor-switches';
import type { StoreContext } from '../common/context';
import type { ConfigDraft } from './contract';

export interface ConfigControl {
  readonly sources: string[];
  readonly edit: ConfigDraft | undefined;
  readonly isRehearsal: boolean;
  readonly mustRehearse: boolean;
  /** Rises with each config that runs. */
  readonly revision: number;
  /** The YAML to start an edit from. */
  readonly text: string;
  readonly adjustments: Adjustments;
  /** Adds to the adjustments, which hold for every rehearsal of this run. After a rejection nothing has changed. */
  adjust(change: Adjustments): Promise<void>;
  /** Validates without running. Throws ConfigError. */
  load(draft: ConfigDraft): Promise<CollectorConfig>;
  /** Runs an edit, or the config that Spanlight was started with. After a rejection the old one still runs. */
  apply(draft: ConfigDraft | undefined): Promise<void>;
}

export interface PipelineContext extends StoreContext {
  collector: Collector;
  config: ConfigControl;
  switches: ProcessorSwitches;
}
