import type { Batch } from '../../../otlp/model';

/** Told of all that happens at a processor which is switched on. It must not change what it is shown. */
export interface StageObserver {
  /** May return a function, called if the processor passed the batch on in one go: what is missing was dropped. */
  entered(batch: Batch): (() => void) | undefined;
  explained(item: object, reason: string, isKept: boolean): void;
  left(batch: Batch): void;
}
