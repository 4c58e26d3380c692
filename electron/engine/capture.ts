import { setTimeout as sleep } from 'node:timers/promises';
import type { ViewerSink } from '../collector/component/contract';
import type { Activity } from '../features/common/activity';
import type { Notices } from '../features/common/notices';
import { DISK_NOTICE } from '../features/status/analysis/constants';
import { countItems } from '../otlp/batch';
import { RetryableError } from '../otlp/errors';
import { messageOf } from '../shared/errors';
import { totalOf } from '../store/rows/counts';
import { enforceCap } from '../store/sessions/retention';
import type { Removal } from '../store/sessions/retention';
import { WriteFailedError } from '../store/sessions/session-writer';
import type { Sessions } from '../store/sessions/sessions';
import type { Settings } from '../store/settings/settings';
import { showCapturePaused } from './folder-writes';

const RETENTION_INTERVAL_MS = 1000;
const RETRY_AFTER_FAILURE_MS = 30_000;
/** A flood is over when the log has not filled for this long. */
const FLOOD_END_MS = 2000;
/** Senders wait while room is made, but for far less than the 10 s at which SDKs give up. */
const LONGEST_HOLD_MS = 3000;

/** Stores what the viewer is given, keeps the sessions under their size cap, and tells the user of trouble with either. */
export class Capture {
  private timer: NodeJS.Timeout | undefined;
  private checking: Promise<void> | undefined;
  private hold: Promise<void> | undefined;
  private isCheckWanted = false;
  private isFirstCheck = true;
  private failedAtMs = -Infinity;
  private lastFullLog = { atMs: -Infinity, bytes: 0, capBytes: 0 };
  /** The cap of the last check that ended, by which the log has been sized since. */
  private checkedCapBytes = 0;
  private isStopped = false;
  private readonly removed = { sessions: 0, spans: 0, logs: 0, metricPoints: 0 };
  private wasOver = false;

  constructor(
    private readonly sessions: Sessions,
    private readonly settings: Settings,
    private readonly notices: Notices,
    private readonly activity: Activity,
  ) {
    activity.on('change', () => this.checkSizeSoon());
    this.checkSize();
  }

  readonly store: ViewerSink = async (batch, pipeline) => {
    if (!this.sessions.isCapturing) throw new RetryableError("the data folder can't be written");
    if (this.hold) await this.hold;
    const { writer, intake } = this.sessions.live;
    writer.onLogFull = this.onLogFull;
    intake.onLoad = this.onLoad;
    try {
      await intake.write(batch, pipeline);
    } catch (error) {
      if (error instanceof WriteFailedError) showCapturePaused(this.notices, error);
      throw error;
    }
    this.notices.dismiss(DISK_NOTICE);
    this.activity.stored(countItems(batch));
  };

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.checking;
  }

  private readonly onLoad = (failure?: unknown): void => {
    if (failure) return showCapturePaused(this.notices, failure);
    this.notices.dismiss(DISK_NOTICE);
    this.activity.changed();
  };

  private readonly onLogFull = (bytes: number): void => {
    this.lastFullLog = { atMs: performance.now(), bytes, capBytes: this.checkedCapBytes };
    this.checkSize();
  };

  private checkSizeSoon(): void {
    if (this.timer || this.isStopped) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.checkSize();
    }, RETENTION_INTERVAL_MS).unref();
  }

  private checkSize(): void {
    if (this.isStopped || !this.sessions.isCapturing) return;
    if (performance.now() - this.failedAtMs < RETRY_AFTER_FAILURE_MS) return this.checkSizeSoon();
    this.isCheckWanted = this.checking !== undefined;
    if (this.checking) return;
    const ended = new AbortController();
    this.checking = this.enforceCap().finally(() => {
      this.checking = undefined;
      ended.abort();
      if (this.isCheckWanted) this.checkSize();
    });
    const release = (): void => void (this.hold === hold && (this.hold = undefined));
    const hold = sleep(LONGEST_HOLD_MS, undefined, { signal: ended.signal }).then(release, release);
    this.hold = hold;
  }

  private async enforceCap(): Promise<void> {
    const { isFirstCheck: isFirst, lastFullLog } = this;
    const capBytes = this.settings.data.sizeCapMb * 1e6;
    // A log that filled under a larger cap would have far too much removed to make room for the next.
    const isFlooding = performance.now() - lastFullLog.atMs < FLOOD_END_MS && lastFullLog.capBytes === capBytes;
    const floodStepBytes = isFlooding ? lastFullLog.bytes : undefined;
    try {
      const removal = await enforceCap(this.sessions, { capBytes, floodStepBytes, isFirst });
      this.report(removal);
      if (removal.isUnfinished) this.checkSizeSoon();
    } catch (error) {
      this.failedAtMs = performance.now();
      const message = `Old data could not be removed: ${messageOf(error)}`;
      this.notices.show({ id: 'retention', level: 'warning', message });
    }
    this.isFirstCheck = false;
    this.checkedCapBytes = capBytes;
  }

  private report({ sessions, trimmed, isStillOver }: Removal): void {
    const cap = `the size cap of ${this.settings.data.sizeCapMb.toLocaleString('en')} MB`;
    // Said once, so that it stays dismissed.
    if (isStillOver && !this.wasOver) {
      const message = `Named and imported sessions keep the data folder over ${cap}. They are never removed unasked.`;
      this.notices.show({ id: 'over-cap', level: 'warning', message });
    }
    if (!isStillOver) this.notices.dismiss('over-cap');
    this.wasOver = isStillOver;
    if (sessions === 0 && totalOf(trimmed) === 0) return;

    const { removed } = this;
    removed.sessions += sessions;
    for (const kind of ['spans', 'logs', 'metricPoints'] as const) removed[kind] += trimmed[kind];
    const amounts = {
      'unnamed session': removed.sessions,
      span: removed.spans,
      log: removed.logs,
      'metric point': removed.metricPoints,
    };
    const parts = Object.entries(amounts)
      .filter(([, count]) => count > 0)
      .map(([noun, count]) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`);
    const message = `To stay under ${cap}, the oldest data was removed: ${new Intl.ListFormat('en').format(parts)}. Name a session to keep it.`;
    this.notices.show({ id: 'retention', level: 'info', message });
  }
}
