import { EventEmitter } from 'node:events';
import { messageOf } from '../../shared/errors';
import type { StoreContext } from '../common/context';
import { alertValueText, describeCondition, nextPhase } from './analysis/conditions';
import type { AlertPhase } from './analysis/conditions';
import type { AlertEvent, AlertView, Email, FiringAlert } from './contract';
import { sendEmail, withoutPassword } from './email';
import type { StoredRule } from './email';
import { readAlert } from './reading';
import { callWebhook, hasWebhook } from './webhook';

interface MonitorContext extends Pick<StoreContext, 'settings' | 'sessions' | 'activity'> {
  config: { readonly isRehearsal: boolean };
}

const INTERVAL_MS = 2000;
/** Slow rules are read less often, so that they take about a twentieth of the time. */
const REST_FACTOR = 19;
/** One stalled round, as when the computer sleeps, must not silence the rules for long. */
const LONGEST_REST_MS = 15_000;

interface Watch extends Pick<AlertView, 'id' | 'value' | 'failure' | 'webhookFailure' | 'emailFailure'> {
  rule: StoredRule;
  phase: AlertPhase;
  /** Calls wait for each other, so that `resolved` never overtakes `firing`. */
  calling: Promise<void>;
}

const summaryOf = ({ rule, value }: Watch): string =>
  `${describeCondition(rule)} (${value === undefined ? 'no data' : `now ${alertValueText(value)}`})`;

const firingAlert = (watch: Watch): FiringAlert => ({
  id: watch.id,
  sinceMs: watch.phase.sinceMs,
  title: `Firing: ${watch.rule.name}`,
  body: summaryOf(watch),
});

/** Reads the enabled rules in the live session, on a timer that runs only while there are any. */
export class AlertMonitor extends EventEmitter<{ firing: [FiringAlert] }> {
  isRunning = false;
  private watches = new Map<string, Watch>();
  private timer: NodeJS.Timeout | undefined;
  private round: Promise<void> = Promise.resolve();

  constructor(private readonly context: MonitorContext) {
    super();
  }

  start(): void {
    this.isRunning = true;
    void this.refresh();
  }

  async stop(): Promise<void> {
    this.isRunning = false;
    await this.refresh();
  }

  list(): AlertView[] {
    return this.context.settings.data.alerts.map(({ id, rule }) => {
      const { phase, value, failure, webhookFailure, emailFailure } = this.watches.get(id) ?? {};
      return { id, rule: withoutPassword(rule), ...phase, value, failure, webhookFailure, emailFailure };
    });
  }

  firing(): FiringAlert[] {
    return [...this.watches.values()].filter(({ phase }) => phase.state === 'firing').map(firingAlert);
  }

  /** Takes up the rules in the settings and reads them, after any round that is under way. */
  refresh(): Promise<void> {
    return (this.round = this.round.then(() => this.readAll()));
  }

  private async readAll(): Promise<void> {
    clearTimeout(this.timer);
    const [before, startedAt] = [JSON.stringify(this.list()), performance.now()];
    const enabled = this.context.settings.data.alerts.filter(({ rule }) => this.isRunning && rule.enabled);
    if (this.isRunning) this.closeIncidents(enabled.map(({ rule }) => rule));
    this.watches = new Map(enabled.map(({ id, rule }) => [id, this.watchOf(id, rule)]));
    for (const watch of this.watches.values()) await this.read(watch);
    if (JSON.stringify(this.list()) !== before) this.context.activity.changed();
    const restMs = Math.min(Math.max(INTERVAL_MS, (performance.now() - startedAt) * REST_FACTOR), LONGEST_REST_MS);
    if (enabled.length > 0) this.timer = setTimeout(() => void this.refresh(), restMs).unref();
  }

  /** Nothing else would resolve the incident of a firing rule that was edited, switched off or deleted. */
  private closeIncidents(kept: StoredRule[]): void {
    for (const watch of this.watches.values()) {
      const { rule, phase } = watch;
      if (kept.includes(rule) || phase.state !== 'firing' || rule.preset !== 'pagerduty') continue;
      this.tell(watch, 'resolved', { ...rule, email: undefined });
    }
  }

  /** An edited rule starts afresh. */
  private watchOf(id: string, rule: StoredRule): Watch {
    const known = this.watches.get(id);
    if (known?.rule === rule) return known;
    return { id, rule, phase: { state: 'ok', sinceMs: Date.now() }, calling: known?.calling ?? Promise.resolve() };
  }

  private async read(watch: Watch): Promise<void> {
    try {
      watch.value = await readAlert((await this.context.sessions.get()).database, watch.rule, Date.now());
      watch.failure = undefined;
    } catch (error) {
      watch.failure = messageOf(error);
      return;
    }
    const phase = nextPhase(watch.phase, watch.rule, watch.value, Date.now());
    if (phase === watch.phase) return;
    watch.phase = phase;
    if (phase.state === 'firing') this.emit('firing', firingAlert(watch));
    if (phase.state === 'firing' || phase.state === 'resolved') this.tell(watch, phase.state);
  }

  private tell(watch: Watch, state: AlertEvent['state'], rule = watch.rule): void {
    const { name, email } = rule;
    if (!hasWebhook(rule) && !email) return;
    const event: AlertEvent = {
      id: watch.id,
      name,
      state,
      time: new Date(watch.phase.sinceMs).toISOString(),
      condition: describeCondition(watch.rule),
      value: watch.value ?? null,
      text: `${name} is ${state}: ${summaryOf(watch)}`,
    };
    watch.calling = watch.calling.then(async () => {
      const { config, activity } = this.context;
      const call = async (): Promise<string | undefined> =>
        config.isRehearsal ? 'No webhook is called in a rehearsal.' : callWebhook(rule, event);
      const mail = async (to: Email): Promise<string | undefined> =>
        config.isRehearsal ? 'No email is sent in a rehearsal.' : sendEmail(to, event);
      [watch.webhookFailure, watch.emailFailure] = await Promise.all([
        hasWebhook(rule) ? call() : undefined,
        email && mail(email),
      ]);
      activity.changed();
    });
  }
}
