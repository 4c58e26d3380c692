import type { Status } from '../../electron/features/status/contract';
import { decodeJson } from '../../electron/otlp/json/codec';
import type { Batch, Signal } from '../../electron/otlp/model';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { checkResponse } from './contract-check';

/** Talks to a running Spanlight over its sockets, as a service and a script would. */
export class Client {
  static checksResponses = true;

  grpcPort = 0;
  httpPort = 0;

  private constructor(
    readonly origin: string,
    readonly token: string,
  ) {}

  static async connect(origin: string, token: string) {
    const client = new Client(origin, token);
    const { endpoints } = await client.status();
    client.grpcPort = endpoints.find(({ protocol }) => protocol === 'grpc')?.port ?? 0;
    client.httpPort = endpoints.find(({ protocol }) => protocol === 'http')?.port ?? 0;
    return client;
  }

  get otlpOrigin() {
    return `http://127.0.0.1:${this.httpPort}`;
  }

  /** An API request, whatever its status, with the response checked against its schema. A `body` that is not bytes or a form is sent as JSON. */
  async request(method: string, path: string, body?: unknown) {
    const response = await fetch(this.origin + path, {
      method,
      headers: { authorization: `Bearer ${encodeURIComponent(this.token)}` },
      body: body === undefined || body instanceof Uint8Array || body instanceof FormData ? body : JSON.stringify(body),
    });
    if (Client.checksResponses) await checkResponse(method, response);
    return response;
  }

  /** An API request that must succeed. */
  async call<T = any>(method: string, path: string, body?: unknown): Promise<T> {
    const text = await succeeded(await this.request(method, path, body));
    return text === '' ? undefined : JSON.parse(text);
  }

  get<T = any>(path: string, params: Record<string, string | number> = {}) {
    const query = new URLSearchParams(Object.entries(params).map(([key, value]) => [key, String(value)]));
    return this.call<T>('GET', query.size > 0 ? `${path}?${query}` : path);
  }

  status() {
    return this.get<Status>('/api/status');
  }

  setProcessor(pipeline: string, processor: string, enabled: boolean) {
    const path = `/api/pipelines/${encodeURIComponent(pipeline)}/processors/${encodeURIComponent(processor)}`;
    return this.call('PUT', path, { enabled });
  }

  /** An OTLP/HTTP request, whatever its status: text as JSON, bytes as protobuf. */
  post(signal: Signal, body: string | Uint8Array, headers: Record<string, string> = {}) {
    const type = typeof body === 'string' ? 'application/json' : 'application/x-protobuf';
    return fetch(`${this.otlpOrigin}/v1/${signal}`, {
      method: 'POST',
      headers: { 'content-type': type, ...headers },
      body,
    });
  }

  async send(...batches: Batch[]) {
    for (const batch of batches) await succeeded(await this.post(batch.signal, encodeProtobuf(batch)));
  }

  async exportedLines(params: Record<string, string> = {}) {
    const query = new URLSearchParams({ format: 'otlp-json', ...params });
    return (await succeeded(await this.request('GET', `/api/export?${query}`))).split('\n').filter(Boolean);
  }

  async exported(params: Record<string, string> = {}) {
    return (await this.exportedLines(params)).map((line) => decodeJson(signalOfJson(line), line));
  }
}

export function signalOfJson(text: string): Signal {
  const kind = /"resource_?(Spans|Logs|Metrics)"/i.exec(text)?.[1]?.toLowerCase();
  return kind === 'spans' ? 'traces' : (kind as Signal);
}

async function succeeded(response: Response) {
  const text = await response.text();
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}: ${text}`);
  return text;
}
