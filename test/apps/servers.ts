/** Starts the server apps through `spanlight exec --instrument`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, get, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { cleanEnv } from '../interop/programs';
import { CLI, type Product } from '../support/product';
import { installExpress, installFastapi, installSpring } from './install';

const START_TIMEOUT_MS = 5 * 60_000;

/** A request as its sender saw it. Times are in milliseconds since the epoch. */
export interface SentRequest {
  path: string;
  headers: Record<string, string>;
  sentAt: number;
  answeredAt: number;
  status: number;
  body: string;
  /** Which of Express's workers answered. */
  worker?: string;
}

interface Launch {
  command: string[];
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  /** Finds the port in what the app prints. */
  port: RegExp;
}

export type ServerApp = Awaited<ReturnType<typeof exec>>;

async function exec(spanlight: Product, service: string, { command, env, cwd, port }: Launch) {
  const args = [CLI, 'exec', '--instrument', '--data-dir', spanlight.dataDir, '--service', service, '--', ...command];
  const child = spawn(process.execPath, args, { cwd, env: { ...cleanEnv, SPANLIGHT_TOKEN: '', ...env } });
  const closed = once(child, 'close');
  const giveUp = setTimeout(() => child.kill(), START_TIMEOUT_MS);
  let printed = '';
  const origin = await new Promise<string>((resolve, reject) => {
    for (const output of [child.stdout, child.stderr]) {
      output.setEncoding('utf8').on('data', (chunk) => {
        printed += chunk;
        const found = port.exec(printed);
        if (found) resolve(`http://127.0.0.1:${found[1]}`);
      });
    }
    closed.then(() => reject(new Error(`${service} did not start:\n${printed}`)), reject);
  }).finally(() => clearTimeout(giveUp));

  const requests: SentRequest[] = [];
  return {
    service,
    origin,
    /** All that `request` has sent. */
    requests,
    printed: () => printed,

    /** Each on a new connection, since a cluster deals connections out, not requests. */
    async request(path: string, headers: Record<string, string> = {}) {
      const sentAt = Date.now();
      const [response] = await once(get(origin + path, { agent: false, headers }), 'response');
      const body = await text(response);
      const { statusCode: status, headers: answered } = response;
      const sent: SentRequest = {
        path,
        headers,
        sentAt,
        answeredAt: Date.now(),
        status,
        body,
        worker: answered['x-worker'],
      };
      requests.push(sent);
      return sent;
    },

    async stop() {
      child.kill();
      await closed;
    },
  };
}

/** Listens on a free loopback port. */
export async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

/** Somebody else's API, which Express calls. It sends no telemetry. */
export function startCatalog() {
  const books = Array.from({ length: 12 }, (_, index) => ({ title: `Book ${index + 1}`, authorId: index + 1 }));
  return serve(({ url = '' }, response) => {
    const send = (body: unknown) => response.setHeader('content-type', 'application/json').end(JSON.stringify(body));
    if (url === '/overdue') setTimeout(() => send(1), 1500);
    else send(url === '/books' ? books : { name: `Author ${url.split('/').at(-1)}` });
  });
}

export async function startSpring(spanlight: Product) {
  const jar = await installSpring();
  return exec(spanlight, 'spring', {
    // The quick compiler alone halves the start-up.
    command: ['java', '-XX:TieredStopAtLevel=1', '-jar', jar],
    port: /Tomcat started on port (\d+) /,
  });
}

export async function startFastapi(spanlight: Product) {
  const { folder, bin } = await installFastapi();
  return exec(spanlight, 'fastapi', {
    command: [join(bin, 'uvicorn'), 'main:app', '--host', '127.0.0.1', '--port', '0'],
    cwd: folder,
    env: { OTEL_INSTRUMENTATION_HTTP_CAPTURE_HEADERS_SERVER_REQUEST: 'x-customer' },
    port: /running on http:\/\/127\.0\.0\.1:(\d+) /,
  });
}

export async function startExpress(spanlight: Product, catalogUrl: string) {
  const server = await installExpress();
  return exec(spanlight, 'express', {
    command: [process.execPath, server],
    // Without the process and instance detectors, the two workers have one resource.
    env: { OTEL_NODE_RESOURCE_DETECTORS: 'env,host,os', CATALOG_URL: catalogUrl },
    port: /Listening on port (\d+)"/,
  });
}
