/** A real Prometheus on loopback, with a config and a folder of its own. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { eventually } from './scraping';

export const HAS_PROMETHEUS = ['prometheus', 'promtool'].every((name) => !spawnSync(name, ['--version']).error);

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** `version3` is the path of a Prometheus 3 to run in place of the one on the path. It also takes OTLP, with deltas. */
export async function startPrometheus(scrapeConfigs: object[] = [], version3?: string) {
  const folder = await mkdtemp(join(tmpdir(), 'spanlight-'));
  await writeFile(join(folder, 'config.yml'), JSON.stringify({ scrape_configs: scrapeConfigs }));
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [
    '--config.file=config.yml',
    '--storage.tsdb.path=data',
    `--web.listen-address=${address}`,
    '--web.enable-remote-write-receiver',
    '--enable-feature=exemplar-storage',
    ...(scrapeConfigs.length === 0 ? ['--enable-feature=native-histograms'] : []),
    ...(version3 ? ['--web.enable-otlp-receiver', '--enable-feature=otlp-deltatocumulative'] : []),
  ];
  const child = spawn(version3 ?? 'prometheus', flags, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
    await rm(folder, { recursive: true, force: true });
  });
  await eventually(() => log.includes('Server is ready') || Promise.reject(new Error(log)));

  const api = async (path: string, params: Record<string, string> = {}) => {
    const answer: any = await (await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(params)}`)).json();
    if (answer.status !== 'success') throw new Error(answer.error);
    return answer.data;
  };
  const series = async (query: string): Promise<any[]> => (await api('query', { query })).result;
  const values = async (query: string) => (await series(query)).map(({ value }) => Number(value[1]));
  const otlpUrl = `http://${address}/api/v1/otlp/v1/metrics`;
  return { writeUrl: `http://${address}/api/v1/write`, otlpUrl, api, series, values };
}
