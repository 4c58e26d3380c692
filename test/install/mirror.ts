/** A mirror of Electron's releases and a proxy, both on loopback. The release is the stand-in. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import { connect } from 'node:net';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../support/engine';

async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

/** Git is at hand, and its zips keep a file executable. */
async function zipOf(executable: string) {
  const cwd = await tempFolder();
  await writeFile(join(cwd, 'electron'), executable, { mode: 0o755 });
  const git = (...args: string[]) => execFileSync('git', args, { cwd, stdio: 'pipe' });
  git('init');
  git('add', 'electron');
  return git('archive', '--format=zip', git('write-tree').toString().trim());
}

/** `env` sends the download to the mirror, and names the proxy. `proxied` lists the addresses that the proxy was asked for. */
export async function mirrorBehindProxy(electronPackage: string, executable: string) {
  const { version } = JSON.parse(readFileSync(join(electronPackage, 'package.json'), 'utf8'));
  const zip = await zipOf(executable);
  const sums = `${createHash('sha256').update(zip).digest('hex')} *electron-v${version}-linux-${process.arch}.zip\n`;
  const port = await listen(createServer(({ url }, response) => response.end(url!.endsWith('.zip') ? zip : sums)));

  const proxied: string[] = [];
  const proxy = createServer().on('connect', ({ url }, client) => {
    proxied.push(url!);
    const mirror = connect(port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    client
      .on('error', () => mirror.destroy())
      .pipe(mirror.on('error', () => client.destroy()))
      .pipe(client);
  });
  const proxyUrl = `http://127.0.0.1:${await listen(proxy)}`;

  const isInherited = (name: string) => /proxy|electron/i.test(name);
  const env = {
    ...Object.fromEntries(
      Object.keys(process.env)
        .filter(isInherited)
        .map((name) => [name, undefined]),
    ),
    HTTP_PROXY: proxyUrl,
    ELECTRON_MIRROR: `http://127.0.0.1:${port}/`,
    electron_use_remote_checksums: '1',
    electron_config_cache: await tempFolder(),
  };
  return { env, proxied, address: `127.0.0.1:${port}` };
}
