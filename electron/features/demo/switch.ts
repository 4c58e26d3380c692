import { messageOf } from '../../shared/errors';
import type { Notices } from '../common/notices';
import type { EndpointView } from '../pipeline/contract';
import { sendDemoTraffic } from './send';
import { demoOrigin } from './target';

export interface DemoSwitch {
  readonly isRunning: boolean;
  /** Throws when there is no receiver to send to. */
  start(): void;
  stop(): void;
}

/** Runs the demo inside the engine, for the button in the UI. */
export function createDemoSwitch(endpoints: () => EndpointView[], notices: Notices): DemoSwitch {
  const findOrigin = (): string => demoOrigin(endpoints());
  let run: AbortController | undefined;
  return {
    get isRunning() {
      return run !== undefined;
    },
    start() {
      if (run) return;
      // With nowhere to send to, the caller hears of it at once.
      findOrigin();
      run = new AbortController();
      notices.dismiss('demo');
      sendDemoTraffic(findOrigin, run.signal).catch((error: unknown) => {
        run = undefined;
        notices.show({ id: 'demo', level: 'warning', message: `The demo has stopped. ${messageOf(error)}` });
      });
    },
    stop() {
      run?.abort();
      run = undefined;
    },
  };
}
