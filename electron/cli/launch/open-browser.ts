import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../../shared/errors';
import { warn } from '../output/terminal';

const WAIT_FOR_BROWSER_MS = 60_000;

/**
 * Opens the default browser, or the one that `BROWSER` names. The URL holds the token, and other users can read a
 * command line, so the browser is given an address that redirects there once. With `isWaitedFor`, the process stays
 * until the browser has come.
 */
export async function openBrowser(url: string, { isWaitedFor }: { isWaitedFor: boolean }): Promise<void> {
  const name = process.env.BROWSER;
  if (name === 'none') return;
  const server = createServer((_request, response) => {
    response.writeHead(302, { location: url, connection: 'close' }).end(close);
    server.close();
  }).unref();
  const timer = setTimeout(close, WAIT_FOR_BROWSER_MS);
  if (!isWaitedFor) timer.unref();
  function close(): void {
    clearTimeout(timer);
    server.close().closeAllConnections();
  }
  function fail(error: unknown): void {
    warn(`No browser could be opened: ${messageOf(error)}`);
    close();
  }
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { default: open } = await import('open');
    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    (await open(address, name ? { app: { name } } : {})).once('error', fail);
  } catch (error) {
    fail(error);
  }
}
