import { setTimeout as delay } from 'node:timers/promises';
import { hostEngine } from '../../engine/host';
import type { EngineInfo } from '../../engine/host';
import { findInstance } from '../../engine/instance-file';
import { DEFAULT_UI_PORT } from '../../engine/options';
import { otlpHttpOrigin } from '../../features/demo/target';
import type { EndpointView } from '../../features/pipeline/contract';
import { messageOf } from '../../shared/errors';
import { StalledError } from '../connection/app-client';
import { runningAppStatus, withHostedEngine } from '../connection/connection';
import { refuseConfigFlags, unmetAddressFlags } from './instance-flags';
import type { InstanceFlags } from './instance-flags';

type Say = (message: string) => void;

interface Instance {
  otlpOrigin: string;
  /** Drains and stops an instance that was started for this command. */
  release(): Promise<void>;
}

const WAIT_FOR_OTHER_MS = 10_000;

async function running(flags: InstanceFlags, say: Say): Promise<Instance | undefined> {
  const api = await findInstance(flags.dataDir);
  const status = await runningAppStatus(flags.dataDir).catch((error: unknown) => {
    if (error instanceof StalledError) throw error;
  });
  if (!api || !status) return undefined;
  refuseConfigFlags(flags);
  for (const flag of unmetAddressFlags(flags, api.origin, status.endpoints)) {
    say(`${flag} is ignored: the Spanlight that already runs on this data folder does not listen there.`);
  }
  return { otlpOrigin: otlpHttpOrigin(status.endpoints), release: () => Promise.resolve() };
}

async function onFreePort(engine: EngineInfo, endpoint: EndpointView, say: Say): Promise<EndpointView> {
  if (!endpoint.failure) return endpoint;
  const request = { params: { id: endpoint.id }, body: { port: 0 } };
  const moved = await withHostedEngine(engine, (api) => api.call('PUT /api/endpoints/{id}', request));
  say(`${endpoint.failure.message} ${endpoint.id} is on ${moved.port} for this run.`);
  return moved;
}

async function start(flags: InstanceFlags, say: Say): Promise<Instance> {
  const engine = await hostEngine({ ...flags, uiPort: flags.uiPort ?? DEFAULT_UI_PORT, whenPortTaken: 'open' });
  const { info } = engine;
  // The command's exit code is what counts, whatever becomes of the engine.
  const ended = engine.ended.catch((error: unknown) => say(`The engine stopped: ${messageOf(error)}`));
  const stop = (): Promise<void> => engine.stop().catch(() => ended);
  try {
    const otlpOrigin = otlpHttpOrigin(await Promise.all(info.endpoints.map((each) => onFreePort(info, each, say))));
    for (const flag of unmetAddressFlags(flags, info.origin, info.endpoints)) {
      say(`${flag} is ignored: the port is taken, or the config has no such receiver.`);
    }
    say(`Started for this command. The UI is at ${info.uiUrl}`);
    const kept = `Stopped. The session is kept in ${flags.dataDir}: open it with "spanlight".`;
    return { otlpOrigin, release: () => stop().then(() => say(kept)) };
  } catch (error) {
    await stop();
    throw error;
  }
}

export async function findOrStartInstance(flags: InstanceFlags, say: Say): Promise<Instance> {
  const giveUpAt = Date.now() + WAIT_FOR_OTHER_MS;
  for (;;) {
    try {
      return (await running(flags, say)) ?? (await start(flags, say));
    } catch (error) {
      // One that is starting or stopping holds the folder, and does not answer.
      if (!messageOf(error).startsWith('Another Spanlight') || Date.now() > giveUpAt) throw error;
      await delay(500);
    }
  }
}
