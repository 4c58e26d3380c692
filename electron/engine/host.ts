import { Worker } from 'node:worker_threads';
import type { Substitution } from '../collector/config/problems';
import type { FiringAlert } from '../features/alerts/contract';
import type { EndpointView } from '../features/pipeline/contract';
import { messageOf } from '../shared/errors';
import type { EngineOptions } from './options';
import { unpackedPath } from '../shared/paths';
import { forwardOutput } from './standard-streams';

export interface EngineInfo {
  /** Such as `http://127.0.0.1:4319`. */
  origin: string;
  token: string;
  /** Opens the UI and signs the browser in. */
  uiUrl: string;
  endpoints: EndpointView[];
  substitutions: Substitution[];
}

export interface WorkerData {
  options: EngineOptions;
  /** Why the engine before this one died. */
  crash?: string;
  /** The worker sets it to 1 as it ends, for a host that can't wait for an event. */
  stopped: Int32Array;
}

export type WorkerMessage =
  { type: 'ready'; info: EngineInfo } | { type: 'failed'; message: string } | { type: 'alert'; alert: FiringAlert };

type AlertListener = (alert: FiringAlert) => void;

export interface HostedEngine {
  info: EngineInfo;
  /** Resolves when the engine has stopped as asked, and rejects when it died and could not be started again. */
  ended: Promise<void>;
  /** Drains the pipelines and closes the store. */
  stop(): Promise<void>;
  /** As `stop`, for when the process will be ended as soon as the caller returns. */
  stopAndBlock(limitMs: number): void;
}

const MAX_CRASHES = 3;
const CRASH_WINDOW_MS = 60_000;
/** As on Node 20. Node 24 lets it grow to four times that. */
const YOUNG_GENERATION_MB = 48;

/**
 * Runs the engine on a worker thread, so that load never stalls the caller, and starts it again on the same ports if
 * it crashes. Rejects with a message for the user.
 */
export async function hostEngine(options: EngineOptions, onAlert?: AlertListener): Promise<HostedEngine> {
  let current = await startWorker({ options }, onAlert);
  const { info } = current;
  let isStopping = false;

  async function supervise(): Promise<void> {
    for (let crashTimes: number[] = []; ;) {
      try {
        return await current.ended;
      } catch (error) {
        crashTimes = [...crashTimes.filter((time) => time > Date.now() - CRASH_WINDOW_MS), Date.now()];
        if (isStopping || crashTimes.length > MAX_CRASHES) throw error;
        current = await startWorker({ options: onSamePorts(options, info), crash: messageOf(error) }, onAlert);
        if (isStopping) return current.stop();
      }
    }
  }

  const ended = supervise();
  const stop = (): Promise<void> => {
    isStopping = true;
    current.stop().catch(() => undefined);
    return ended;
  };
  const stopAndBlock = (limitMs: number): void => {
    isStopping = true;
    current.stopAndBlock(limitMs);
  };
  return { info, ended, stop, stopAndBlock };
}

/** Senders and open pages know the first engine's ports, also those that were picked as free. */
function onSamePorts(options: EngineOptions, { origin, endpoints }: EngineInfo): EngineOptions {
  const pinned = (asked: number | undefined, protocol: string): number | undefined =>
    asked === 0
      ? endpoints.find((endpoint) => endpoint.component.startsWith('otlp') && endpoint.protocol === protocol)?.port
      : asked;
  const uiPort = Number(new URL(origin).port);
  return { ...options, uiPort, grpcPort: pinned(options.grpcPort, 'grpc'), httpPort: pinned(options.httpPort, 'http') };
}

function startWorker(start: Omit<WorkerData, 'stopped'>, onAlert?: AlertListener): Promise<HostedEngine> {
  const entry = unpackedPath('dist/electron/worker.js');
  const stopped = new Int32Array(new SharedArrayBuffer(4));
  const workerData: WorkerData = { ...start, stopped };
  const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
  const worker = new Worker(entry, { workerData, resourceLimits, stdout: true, stderr: true });
  forwardOutput(worker);
  worker.on('message', (message: WorkerMessage) => message.type === 'alert' && onAlert?.(message.alert));
  const ended = new Promise<void>((resolve, reject) => {
    let failure: Error | undefined;
    worker.on('error', (error: Error) => (failure ??= error));
    worker.on(
      'message',
      (message: WorkerMessage) => message.type === 'failed' && (failure ??= new Error(message.message)),
    );
    // Only on exit are the thread's ports and files free for the next.
    worker.once('exit', (code) =>
      code === 0 ? resolve() : reject(failure ?? new Error(`The engine exited with code ${code}.`)),
    );
  });
  const stop = (): Promise<void> => {
    worker.postMessage('stop');
    return ended;
  };
  const stopAndBlock = (limitMs: number): void => {
    worker.postMessage('stop');
    Atomics.wait(stopped, 0, 0, limitMs);
  };
  return new Promise((resolve, reject) => {
    ended.catch(reject);
    worker.once(
      'message',
      (message: WorkerMessage) =>
        message.type === 'ready' && resolve({ info: message.info, ended, stop, stopAndBlock }),
    );
  });
}
