import type { CollectorView, ExtensionContext, Lifecycle } from '../contract';
import { stopQuietly } from '../lifecycle';

/** Collects what has to be stopped. The last to start is the first to stop. */
export interface Parts {
  start(part: Lifecycle): Promise<void>;
  defer(stop: () => unknown): void;
}

/** For an extension that is made of several parts, and reads the running collector. */
export function whileRunning(
  context: ExtensionContext,
  setUp: (collector: CollectorView, parts: Parts) => Promise<void>,
): Lifecycle {
  const stops: (() => unknown)[] = [];
  const parts: Parts = {
    defer: (stop) => void stops.push(stop),
    async start(part) {
      stops.push(() => part.shutdown?.());
      await part.start?.();
    },
  };
  return {
    async start() {
      if (!context.collector) throw new Error('no collector is running');
      await setUp(context.collector, parts);
    },
    async shutdown() {
      for (const stop of stops.splice(0).reverse()) await stopQuietly(context.logger, async () => void (await stop()));
    },
  };
}
