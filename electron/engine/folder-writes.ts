import type { Notices } from '../features/common/notices';
import { DISK_NOTICE } from '../features/status/analysis/constants';
import { messageOf } from '../shared/errors';

const RETRY_MS = 1000;

type Write = () => Promise<unknown>;

export function showCapturePaused(notices: Notices, cause: unknown): void {
  const message = `Capture is paused until the data folder can be written, and senders are told to retry. ${messageOf(cause)}`;
  notices.show({ id: DISK_NOTICE, level: 'error', message });
}

/** What a start writes to the data folder, in order. On a full or read-only disk the engine runs, and these wait. */
export class FolderWrites {
  private readonly waiting: Write[] = [];
  private timer: NodeJS.Timeout | undefined;
  private trying = Promise.resolve();
  private isStopped = false;

  constructor(private readonly notices: Notices) {}

  /** Resolves when the write is done, or has been put off. */
  async add(write: Write): Promise<void> {
    if (this.waiting.push(write) === 1) await (this.trying = this.tryAll());
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.trying;
  }

  private async tryAll(isRetry = false): Promise<void> {
    try {
      for (let write; (write = this.waiting[0]); this.waiting.shift()) await write();
      this.notices.dismiss(DISK_NOTICE);
    } catch (error) {
      // Said once: a cause can name a new file each time, and would fill the log.
      if (!isRetry) showCapturePaused(this.notices, error);
      if (!this.isStopped) this.timer = setTimeout(() => void (this.trying = this.tryAll(true)), RETRY_MS);
    }
  }
}
