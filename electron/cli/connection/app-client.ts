/** Requests to the running app. None has a time limit, but all fail once the engine has stopped answering. */
import { request as httpRequest } from 'node:http';
import type { ClientRequest, IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import type { Instance } from '../../engine/instance-file';
import type { ErrorResponse } from '../../features/common/contract';
import { urlOf } from '../../features/common/route';
import type { Method } from '../../features/common/route';
import type { RouteName } from '../../features/contract';
import { messageOf } from '../../shared/errors';

const TICK_MS = 1000;
/** Counted in ticks, not by the clock, so that time in which this process slept too is not held against the engine. */
const MOST_SILENT_TICKS = 15;

export interface Call {
  method?: Method;
  body?: { bytes: Readable; size?: number; type?: string };
  signal?: AbortSignal;
}

export const bodyHeaders = ({ body }: Call): Record<string, string> => ({
  ...(body?.size !== undefined && { 'content-length': String(body.size) }),
  ...(body?.type && { 'content-type': body.type }),
});

export class StalledError extends Error {}

export class AppClient {
  private readonly underWay = new Map<ClientRequest, IncomingMessage | undefined>();
  private readonly watch = setInterval(() => this.checkEngine(), TICK_MS).unref();
  private silentTicks = 0;
  private timeout: Error | undefined;

  constructor(private readonly instance: Pick<Instance, 'origin' | 'token' | 'pid'>) {}

  /** Rejects with the API's message. */
  readonly send = async (url: string, call: Call): Promise<AsyncIterable<Uint8Array>> => {
    const response = await this.request(url, call);
    if ((response.statusCode ?? 0) < 400) return response;
    const { error } = (await json(response)) as ErrorResponse;
    response.socket?.destroy();
    throw new Error(error.message);
  };

  close(): void {
    clearInterval(this.watch);
    for (const request of this.underWay.keys()) request.destroy();
  }

  /** Not `fetch`, which gives up on an answer after five minutes: an import can take longer. */
  private request(url: string, call: Call): Promise<IncomingMessage> {
    const { method, body, signal } = call;
    const { origin, token } = this.instance;
    return new Promise((resolve, reject) => {
      if (this.timeout) return reject(this.timeout);
      const headers = { authorization: `Bearer ${token}`, ...bodyHeaders(call) };
      const request = httpRequest(origin + url, { method, headers, signal, agent: false }, (response) => {
        this.silentTicks = 0;
        this.underWay.set(request, response);
        resolve(response);
      });
      this.underWay.set(request, undefined);
      request.on('close', () => this.underWay.delete(request));
      request.on('error', (cause) =>
        reject(this.timeout ?? new Error(`Spanlight is not answering: ${messageOf(cause)}`, { cause })),
      );
      if (body) body.bytes.on('error', (error) => request.destroy(error)).pipe(request);
      else request.end();
    });
  }

  /** An engine that is busy with a long request still answers a short one beside it. */
  private checkEngine(): void {
    this.silentTicks = this.underWay.size === 0 ? 0 : this.silentTicks + 1;
    if (this.silentTicks >= MOST_SILENT_TICKS) return this.giveUp();
    if (this.silentTicks !== 1) return;
    this.request(urlOf('GET /api/status' satisfies RouteName), {}).then(
      (response) => response.resume(),
      // An engine that is shutting down takes no new connection, and ends the open ones itself.
      () => (this.silentTicks = 0),
    );
  }

  private giveUp(): void {
    clearInterval(this.watch);
    const seconds = (MOST_SILENT_TICKS * TICK_MS) / 1000;
    this.timeout = new StalledError(
      `Spanlight is not answering: timed out after ${seconds} s without a sign of life from process ${this.instance.pid}. ` +
        'It may be suspended (Ctrl-Z) or stuck. Resume or restart it, and try again.',
    );
    for (const [request, response] of this.underWay) (response ?? request).destroy(this.timeout);
  }
}
