import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

const DRAIN_MS = 5000;

/** `spanlight serve` with the demo on. It keeps its first ports, so that the page and senders outlast a restart. */
export class DevEngine {
  ports = { ui: 0, grpc: 0, http: 0 };
  token = '';
  /** Resolves once no restart is under way: to whether the engine is up. */
  settled = Promise.resolve(false);
  #command;
  #child;
  #isClosed = false;

  constructor(cli, dataDir, flags) {
    this.#command = () => [
      ...[cli, 'serve', '--data-dir', dataDir],
      ...Object.entries(this.ports).flatMap(([name, port]) => [`--${name}-port`, String(port)]),
      ...flags,
    ];
  }

  get origin() {
    return `http://127.0.0.1:${this.ports.ui}`;
  }

  get isRunning() {
    return this.#child !== undefined;
  }

  restart() {
    this.settled = this.settled.then(() => this.#stop()).then(() => !this.#isClosed && this.#start());
    return this.settled;
  }

  close() {
    this.#isClosed = true;
    return this.#stop();
  }

  async #start() {
    const env = { ...process.env, SPANLIGHT_TOKEN: '' };
    const child = spawn(process.execPath, this.#command(), { env, stdio: ['ignore', 'pipe', 'inherit'] });
    this.#child = child;
    const url = await new Promise((resolve) => {
      let isUp = false;
      // Up to its own URL it prints its ports. What follows is from a debug exporter, or a console.log.
      createInterface(child.stdout).on('line', (line) => {
        const printed = /^UI +(http:\S+)$/.exec(line)?.[1];
        if (printed) {
          isUp = true;
          resolve(new URL(printed));
        } else if (isUp || !/^\S+ (grpc|http) +\S+:\d+$/.test(line)) console.log(line);
      });
      child.once('exit', (code) => {
        this.#child = undefined;
        if (code !== 0 && !child.killed) console.error('The engine has stopped.');
        resolve(undefined);
      });
    });
    if (!url) return false;
    this.ports.ui = Number(url.port);
    this.token = url.searchParams.get('token');
    try {
      const { endpoints } = await (await this.#call('GET', '/api/status')).json();
      for (const { component, protocol, port } of endpoints) if (component === 'otlp') this.ports[protocol] = port;
      await this.#call('PUT', '/api/demo', { running: true });
    } catch (error) {
      if (!this.#isClosed) console.error(`The demo did not start: ${error.message}`);
    }
    return true;
  }

  async #call(method, path, body) {
    const headers = { authorization: `Bearer ${this.token}` };
    const response = await fetch(this.origin + path, { method, headers, body: body && JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
    return response;
  }

  async #stop() {
    const child = this.#child;
    if (!child) return;
    child.kill('SIGTERM');
    const impatience = setTimeout(() => child.kill('SIGKILL'), DRAIN_MS);
    await once(child, 'exit');
    clearTimeout(impatience);
  }
}
