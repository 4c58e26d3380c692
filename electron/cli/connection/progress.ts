import { randomUUID } from 'node:crypto';
import type { TransferView } from '../../features/transfers/contract';
import { interruption } from '../output/terminal';
import type { Connection } from './connection';

const TICK_MS = 250;
const CLEAR_LINE = '\r\x1b[K';
const EXIT_INTERRUPTED = 130;

interface Watch {
  /** The request's `transfer` parameter. */
  transfer?: string;
  signal: AbortSignal;
}

/** Runs an import or export, with a line of progress where a terminal shows it. Ctrl-C cancels it. */
export function withProgress<Result>(
  api: Connection,
  run: (watch: Watch) => Promise<Result>,
  isShown = process.stderr.isTTY,
): Promise<Result | undefined> {
  const viewOf = async (transfer?: string): Promise<TransferView | undefined> =>
    (await api.call('GET /api/transfers')).transfers.find(({ id }) => id === transfer);
  return showingProgress(viewOf, run, isShown);
}

export async function showingProgress<Result>(
  viewOf: (transfer?: string) => Promise<TransferView | undefined>,
  run: (watch: Watch) => Promise<Result>,
  isShown = process.stderr.isTTY,
): Promise<Result | undefined> {
  const watch = { transfer: isShown ? randomUUID() : undefined, signal: interruption() };
  let isRunning = true;
  const show = async (): Promise<void> => {
    const view = await viewOf(watch.transfer);
    if (!view || !isRunning) return;
    const share = view.share === undefined ? '' : ` ${Math.floor(view.share * 100)}%`;
    process.stderr.write(`${CLEAR_LINE}${view.step}${share}${view.items > 0 ? `, ${view.items} items` : ''}`);
  };
  // The transfer itself reports a lost connection.
  const timer = isShown ? setInterval(() => void show().catch(() => undefined), TICK_MS) : undefined;
  try {
    return await run(watch).finally(() => {
      isRunning = false;
      clearInterval(timer);
      if (isShown) process.stderr.write(CLEAR_LINE);
    });
  } catch (error) {
    if (!watch.signal.aborted) throw error;
    console.error('Cancelled.');
    process.exitCode = EXIT_INTERRUPTED;
    return undefined;
  }
}
