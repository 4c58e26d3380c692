import { open } from 'node:fs/promises';
import { Session } from 'node:inspector/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { defineExtension } from '../../component/contract';
import type { HttpResponse, HttpCall } from '../../component/net/http/service';
import { Refused } from '../../component/net/refused';
import { httpServerFields } from '../../component/net/server-config';
import { noEffect } from '../../component/schema/schemas';
import { whileRunning, type Parts } from '../../component/telemetry/while-running';
import { pageServer, type Pages } from '../pages';
import { encodeCpuProfile, encodeHeapProfile } from './encode';

/** Go's rates. */
const CPU_INTERVAL_MICROS = 10_000;
const HEAP_INTERVAL_BYTES = 512 * 1024;
const MAX_SECONDS = 3600;
const INDEX = `/debug/pprof/profile?seconds=30  where the engine spends its CPU time
/debug/pprof/heap                what holds the engine's memory
`;

const onlyInGo = noEffect('has no effect: the engine has one thread, and no locks to wait for');

/** CPU and heap profiles of the engine's thread, for `go tool pprof`. */
export const pprofExtension = defineExtension({
  type: 'pprof',
  config: z.strictObject({
    ...httpServerFields('localhost:1777'),
    save_to_file: z.string().default(''),
    block_profile_fraction: onlyInGo,
    mutex_profile_fraction: onlyInGo,
  }),
  create: (config, context) =>
    whileRunning(context, async (_collector, parts) => {
      if (config.save_to_file) await profileToFile(config.save_to_file, parts);
      const heap = new Session();
      heap.connect();
      parts.defer(() => heap.post('HeapProfiler.stopSampling').finally(() => heap.disconnect()));
      await heap.post('HeapProfiler.startSampling', { samplingInterval: HEAP_INTERVAL_BYTES });
      const heapProfile = async (): Promise<Uint8Array> =>
        encodeHeapProfile((await heap.post('HeapProfiler.getSamplingProfile')).profile, HEAP_INTERVAL_BYTES);

      const closing = new AbortController();
      const pages: Pages = new Map();
      pages
        .set('/debug/pprof/profile', async (call) => download('profile', await profileFor(call, closing.signal)))
        .set('/debug/pprof/heap', async () => download('heap', await heapProfile()))
        .set('/debug/pprof/', ({ path }) => ({ status: path === '/debug/pprof/' ? 200 : 404, body: INDEX }));
      await parts.start(pageServer(context, config, pages));
      parts.defer(() => closing.abort());
    }),
});

/** Returns what ends the profile. Each has a session of its own, so that several can run at once. */
async function startCpuProfile(): Promise<() => Promise<Uint8Array>> {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: CPU_INTERVAL_MICROS });
  await session.post('Profiler.start');
  return async () => {
    const { profile } = await session.post('Profiler.stop').finally(() => session.disconnect());
    return encodeCpuProfile(profile, CPU_INTERVAL_MICROS);
  };
}

/** The file is opened now, so that a wrong path shows before the profile is lost. */
async function profileToFile(path: string, parts: Parts): Promise<void> {
  const file = await open(path, 'w');
  parts.defer(() => file.close());
  const stop = await startCpuProfile();
  parts.defer(async () => file.writeFile(await stop()));
}

/** Ends early when the collector stops, or the client has gone. */
async function profileFor({ query, request }: HttpCall, closing: AbortSignal): Promise<Uint8Array> {
  const seconds = Number(query.get('seconds') ?? 30);
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
    throw new Refused('invalid', 'seconds is not a number in range', `Give more than 0, and at most ${MAX_SECONDS}.`);
  }
  const gone = new AbortController();
  request.once('close', () => gone.abort());
  const stop = await startCpuProfile();
  await delay(seconds * 1000, undefined, { signal: AbortSignal.any([closing, gone.signal]) }).catch(() => undefined);
  return stop();
}

function download(name: string, body: Uint8Array): HttpResponse {
  return {
    type: 'application/octet-stream',
    headers: { 'Content-Disposition': `attachment; filename="${name}"` },
    body,
  };
}
