import { findBridges } from '../../collector/component/endpoints/bridges';
import type { PipelineContext } from '../pipeline/context';
import type { Listening } from './contract';

/** Node has no event for a new interface. An SDK retries for longer than this, so a new container loses nothing. */
const LOOK_EVERY_MS = 1000;

/** While the user's switch is on, keeps the receivers on the container bridges as those come and go. */
export class BridgeWatcher {
  private timer: NodeJS.Timeout | undefined;
  private lastState = '';
  private isStopped = false;

  constructor(private readonly context: Pick<PipelineContext, 'collector' | 'settings' | 'notices' | 'activity'>) {}

  private get isOn(): boolean {
    return this.context.settings.data.listensOnBridges ?? false;
  }

  view(): Listening {
    const { config, endpoints } = this.context.collector;
    return {
      onBridges: this.isOn,
      isRehearsal: config.isRehearsal,
      platform: process.platform,
      bridges: findBridges().map(({ name, address }) => ({ name, address })),
      failures: endpoints.flatMap(({ bridgeFailures }) => bridgeFailures),
    };
  }

  async start(): Promise<void> {
    if (this.isOn) await this.follow();
  }

  async switch(isOn: boolean): Promise<void> {
    try {
      await this.context.settings.update((data) => (data.listensOnBridges = isOn));
    } finally {
      // Also where the choice could not be saved: what the switch shows must be what is in force.
      await this.follow();
    }
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async follow(): Promise<void> {
    const { collector, notices, activity } = this.context;
    const bridges = this.isOn ? findBridges() : [];
    await collector.listenOnBridges(bridges);
    clearTimeout(this.timer);
    if (this.isStopped) return;
    if (this.isOn) this.timer = setTimeout(() => void this.follow(), LOOK_EVERY_MS).unref();

    const failures = collector.endpoints.flatMap(({ bridgeFailures }) => bridgeFailures);
    const state = JSON.stringify([this.isOn, bridges, failures, collector.endpoints.map((each) => each.otherHosts)]);
    if (state === this.lastState) return;
    this.lastState = state;
    if (failures.length === 0) notices.dismiss('bridges');
    else
      notices.show({
        id: 'bridges',
        level: 'warning',
        message: `Containers can't reach every receiver. ${failures.join(' ')}`,
      });
    activity.changed();
  }
}
