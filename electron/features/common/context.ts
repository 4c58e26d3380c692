import type { Logger } from 'pino';
import type { Sessions } from '../../store/sessions/sessions';
import type { Settings } from '../../store/settings/settings';
import type { Activity } from './activity';
import type { Notices } from './notices';

/** What every feature may use. One that needs more of the engine extends it. */
export interface StoreContext {
  logger: Logger;
  sessions: Sessions;
  settings: Settings;
  notices: Notices;
  activity: Activity;
}
