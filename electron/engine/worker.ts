/** The entry of the engine's worker thread. host.ts is the other end. */
import { setTimeout as delay } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../shared/errors';
import { startEngine } from './engine';
import { keepRecordsYoung } from './gc-tuning';
import type { WorkerData, WorkerMessage } from './host';
import { createLogger } from './logger';

const DRAIN_AFTER_CRASH_MS = 10_000;

const { options, crash, stopped } = workerData as WorkerData;
const logger = createLogger();

function tell(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

async function run(): Promise<void> {
  const engine = await startEngine(options, logger);
  if (crash !== undefined) {
    const message = `The engine crashed and was restarted. What it had captured is in the previous session. The cause: ${crash}`;
    engine.notices.show({ id: 'crash', level: 'error', message });
  }
  keepRecordsYoung();
  tell({ type: 'ready', info: engine.info });
  engine.alerts.on('firing', (alert) => tell({ type: 'alert', alert }));
  try {
    await new Promise((resolve, reject) => {
      parentPort?.once('message', resolve);
      process.on('uncaughtException', reject);
    });
  } catch (error) {
    logger.fatal(error);
    // An unforeseen error seldom keeps the pipelines from draining, and the store from closing.
    await Promise.race([engine.stop(), delay(DRAIN_AFTER_CRASH_MS)]);
    throw error;
  }
  await engine.stop();
}

/** Ends this thread only, and with it any timer or socket that a library left behind. */
function exit(code: number): never {
  Atomics.store(stopped, 0, 1);
  Atomics.notify(stopped, 0);
  process.exit(code);
}

try {
  await run();
  exit(0);
} catch (error) {
  tell({ type: 'failed', message: messageOf(error) });
  exit(1);
}
