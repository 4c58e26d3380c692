import { setTimeout as delay } from 'node:timers/promises';
import type { Piece } from '../../../formats/log-lines/entries';
import { isEmpty } from '../../../otlp/batch';
import { cloneBatch } from '../../../otlp/clone';
import { RetryableError } from '../../../otlp/errors';
import type { Batch } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import { defineReceiver, type Receiver, type ReceiverContext } from '../../component/contract';
import { openStorage } from '../../component/storage';
import { fileLogConfig, type FileLogConfig } from './config';
import { FileSet } from './file-set';
import { OperatorChain } from './operators/chain';
import { PositionStore } from './positions';
import { readEntries, toBatch } from './records';
import type { Position, TailedFile } from './tailed-file';

/** Follows log files. */
export const fileLogReceiver = defineReceiver({
  type: 'file_log',
  signals: ['logs'],
  config: fileLogConfig,
  create: (config, context) => new FileLog(config, context),
});

class FileLog implements Receiver {
  private readonly stopping = new AbortController();
  private readonly operators: OperatorChain;
  private store: PositionStore | undefined;
  private polling: Promise<void> | undefined;

  constructor(
    private readonly config: FileLogConfig,
    private readonly context: ReceiverContext,
  ) {
    this.operators = new OperatorChain(config.operators);
  }

  async start(): Promise<void> {
    const files = new FileSet(this.config, await this.storedPositions(), this.report);
    await files.poll();
    if (files.isEmpty) this.context.logger.warn(`No file matches ${this.config.include.join(', ')} yet.`);
    this.polling = this.keepPolling(files);
  }

  async shutdown(): Promise<void> {
    this.stopping.abort();
    await this.polling;
  }

  private readonly report: ReceiverContext['reportRefusal'] = (refusal) => this.context.reportRefusal(refusal);

  private async storedPositions(): Promise<Position[] | undefined> {
    if (!this.config.storage) return undefined;
    this.store = new PositionStore(await openStorage(this.context, this.config.storage, 'files'));
    return this.store.load().catch((error: unknown) => {
      this.context.logger.warn(`The stored file positions can't be read, so start_at applies: ${messageOf(error)}`);
      return undefined;
    });
  }

  private async keepPolling(files: FileSet): Promise<void> {
    do {
      try {
        await files.poll((file, entries) => this.handOn(file, entries));
        await this.handOnHeld(false);
        await this.store?.save(files.positions);
      } catch (error) {
        this.report({ cause: messageOf(error), fix: 'Check include, and the storage folder.', from: this.context.id });
      }
    } while (await this.wait(this.config.poll_interval));
    await this.handOnHeld(true);
    await files.close();
  }

  private async handOnHeld(isAll: boolean): Promise<void> {
    this.operators.flush(isAll);
    await this.deliver(this.context.id);
  }

  private async handOn(file: TailedFile, entries: Piece[]): Promise<boolean> {
    if (this.stopping.signal.aborted) return false;
    const count = readEntries(file, entries, this.config, this.operators, this.report);
    if (!(await this.deliver(file.path))) return false;
    if (file.position) file.position.records += count;
    return true;
  }

  /** The file keeps what a busy pipeline can't take yet. False if the receiver stopped first. */
  private async deliver(from: string): Promise<boolean> {
    const batch: Batch = { ...toBatch(this.operators.take()), deliveredTo: new Set() };
    if (isEmpty(batch)) return true;
    for (;;) {
      try {
        await this.context.next(cloneBatch(batch));
        return true;
      } catch (error) {
        const isBusy = error instanceof RetryableError;
        const fix = isBusy ? 'Reading waits, and nothing is lost.' : 'These entries were skipped.';
        this.report({ cause: messageOf(error), fix, from });
        if (!isBusy) return true;
        if (!(await this.wait(Math.max(error.retryAfterMs, this.config.poll_interval)))) return false;
      }
    }
  }

  /** False if the receiver is stopping. */
  private wait(ms: number): Promise<boolean> {
    return delay(ms, true, { signal: this.stopping.signal }).catch(() => false);
  }
}
