import type { Logger } from 'pino';
import type { NoticeView } from './contract';

const LOG_LEVELS = { info: 'info', warning: 'warn', error: 'error' } as const;

/** What the user should know about the app itself. Each is logged once, and shown until it is dismissed. */
export class Notices {
  private readonly byId = new Map<string, NoticeView>();

  constructor(
    private readonly logger: Logger,
    private readonly onChange: () => void,
  ) {}

  /** Replaces the notice with the same id. */
  show(notice: NoticeView): void {
    if (this.byId.get(notice.id)?.message === notice.message) return;
    this.byId.set(notice.id, notice);
    this.logger[LOG_LEVELS[notice.level]](notice.message);
    this.onChange();
  }

  dismiss(id: string): void {
    if (this.byId.delete(id)) this.onChange();
  }

  list(): NoticeView[] {
    return [...this.byId.values()];
  }
}
