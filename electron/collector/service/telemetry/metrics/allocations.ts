import { GCProfiler, getHeapStatistics } from 'node:v8';
import type { Parts } from '../../../component/telemetry/while-running';

/** The profiler keeps a record of each collection until it is asked for them. */
const TALLY_EVERY_MS = 5000;

/**
 * Returns what reads the bytes allocated on the heap. V8 gives no such total, so this is what the heap holds plus what
 * each garbage collection since the call has freed.
 */
export function countAllocations(parts: Parts): () => number {
  const profiler = new GCProfiler();
  let [freed, total] = [0, 0];
  const tally = (): number => {
    const { statistics } = profiler.stop();
    profiler.start();
    for (const { beforeGC, afterGC } of statistics) {
      freed += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    }
    // Sweeping goes on after a collection, and a counter must not fall.
    return (total = Math.max(total, freed + getHeapStatistics().used_heap_size));
  };
  profiler.start();
  const timer = setInterval(tally, TALLY_EVERY_MS).unref();
  parts.defer(() => {
    clearInterval(timer);
    profiler.stop();
  });
  return tally;
}
