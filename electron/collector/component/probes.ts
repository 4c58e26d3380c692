/** Where the collector's own telemetry hooks into the pipelines. With nothing hooked in, a probe is a plain call. */
import type { Batch } from '../../otlp/model';

/** One component at work on one batch. */
export interface Operation {
  kind: 'receiver' | 'processor' | 'exporter';
  id: string;
  pipeline?: string;
  batch: Batch;
}

export type Interceptor = <T>(operation: Operation, work: () => T | Promise<T>) => T | Promise<T>;
export type BatchTrigger = 'size' | 'timeout';

export class Probes {
  readonly interceptors = new Set<Interceptor>();
  onBatchMade: ((processor: string, batch: Batch, trigger: BatchTrigger) => void) | undefined;

  /** Returns what takes it out again. */
  intercept(interceptor: Interceptor): () => void {
    this.interceptors.add(interceptor);
    return () => this.interceptors.delete(interceptor);
  }
}

export function probed<T>(
  probes: Probes | undefined,
  operation: Operation,
  work: () => T | Promise<T>,
): T | Promise<T> {
  let run = work;
  for (const interceptor of probes?.interceptors ?? []) {
    const inner = run;
    run = () => interceptor(operation, inner);
  }
  return run();
}
