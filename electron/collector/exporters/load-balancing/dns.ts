import { lookup } from 'node:dns/promises';
import { setTimeout } from 'node:timers/promises';

/** A backend for each address of the name, with the port if there is one. */
export async function lookUpBackends({
  hostname,
  port,
  timeout,
}: {
  hostname: string;
  port: string;
  timeout: number;
}): Promise<string[]> {
  const timer = new AbortController();
  const tooLate = setTimeout(timeout, undefined, { signal: timer.signal }).then(() => {
    throw new Error(`no answer came within ${timeout} ms`);
  });
  const found = await Promise.race([lookup(hostname, { all: true }), tooLate]).finally(() => timer.abort());
  return found.map(({ address, family }) => (family === 6 ? `[${address}]` : address) + (port && `:${port}`));
}
