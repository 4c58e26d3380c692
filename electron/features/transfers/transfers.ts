import type { Context } from 'hono';
import { messageOf } from '../../shared/errors';
import type { StoreContext } from '../common/context';
import type { TransferView } from './contract';

const KEPT_AFTER_END_MS = 60_000;

export interface Transfer {
  /** Changed in place as the work goes on. */
  view: TransferView;
  /** Aborted when the transfer is cancelled, or its client goes away. */
  signal: AbortSignal;
  /** With the error, if it failed. Only the first call counts. */
  end(error?: unknown): void;
}

/** The progress of imports and exports, for clients that can't see it from their own request: a download, an upload. */
export class Transfers {
  private readonly byId = new Map<string, { view: TransferView; cancel: () => void }>();

  /** One without an id is not listed. */
  start(c: Context, givenId: string | undefined, step: TransferView['step']): Transfer {
    const id = givenId ?? '';
    const view: TransferView = { id, state: 'running', step, items: 0 };
    const controller = new AbortController();
    const end = (error?: unknown): void => {
      if (view.state !== 'running') return;
      if (error === undefined) view.state = 'done';
      else if (controller.signal.aborted) view.state = 'cancelled';
      else Object.assign(view, { state: 'failed', error: messageOf(error) });
      setTimeout(() => this.byId.get(id)?.view === view && this.byId.delete(id), KEPT_AFTER_END_MS).unref();
    };
    const cancel = (): void => controller.abort();
    const { signal } = c.req.raw;
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    if (id !== '') this.byId.set(id, { view, cancel });
    return { view, signal: controller.signal, end };
  }

  list(): TransferView[] {
    return [...this.byId.values()].map(({ view }) => view);
  }

  /** One that has ended, or never began, is left as it is. */
  cancel(id: string): void {
    this.byId.get(id)?.cancel();
  }
}

const byContext = new WeakMap<StoreContext, Transfers>();

/** An engine has one list, whichever feature's routes add to it. */
export function transfersOf(context: StoreContext): Transfers {
  const transfers = byContext.get(context) ?? new Transfers();
  byContext.set(context, transfers);
  return transfers;
}
