import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Client, Signal } from '../../../../otlp/model';
import { InFlight } from '../../../../shared/in-flight';
import { applyCors } from '../cors';
import { publishBody } from '../message-sizes';
import { readBody } from '../read-body';
import { Refused } from '../refused';
import type { HttpServerConfig } from '../server-config';
import { describeSender, type Service, type ServiceHost } from '../service';

/** A request that has passed CORS and authentication. */
export interface HttpCall {
  request: IncomingMessage;
  path: string;
  query: URLSearchParams;
  /** The Content-Type in lower case, without its parameters. */
  mediaType: string;
  /** The sender, as refusals name it. */
  from: string;
  client: Client;
  transport: 'http';
  /** Refuses any other method. */
  expectMethod(...methods: string[]): void;
  /** Decompressed, and within the configured limits. */
  body(): Promise<Buffer>;
}

export interface HttpResponse {
  /** Default: 200. */
  status?: number;
  /** Default: plain text. */
  type?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

export interface HttpSide {
  config: HttpServerConfig;
  /** What it throws is answered as `Refused.from` has it. */
  handle(call: HttpCall): HttpResponse | Promise<HttpResponse>;
  /** What a path takes, since the advice in a refusal can depend on it. */
  signalAt?(path: string): Signal | undefined;
  /** The body of a refusal. Default: its explanation, as text. */
  explain?(refused: Refused, call: HttpCall): HttpResponse;
}

export function httpService(side: HttpSide, host: ServiceHost): Service {
  const answers = new InFlight();
  const server = createServer({ keepAliveTimeout: Math.ceil(side.config.idle_timeout) }, (request, response) => {
    void answers.track(once(response, 'close'));
    host.budget
      .hold((take) => respond(side, host, callOf(request, response, side.config, take), response))
      .catch(() => response.destroy());
  });
  return { accept: (socket) => void server.emit('connection', socket), drain: () => answers.settled() };
}

async function respond(side: HttpSide, host: ServiceHost, call: HttpCall, response: ServerResponse): Promise<void> {
  const { request } = call;
  const { cors, auth, response_headers, keep_alives_enabled } = side.config;
  for (const [name, value] of Object.entries(response_headers)) response.setHeader(name, value);
  if (!keep_alives_enabled) response.setHeader('Connection', 'close');
  try {
    if (!applyCors(request, response, cors)) {
      const fix = "Add it to cors::allowed_origins in the component's HTTP settings.";
      throw new Refused('forbidden', `the origin ${request.headers.origin} is not allowed`, fix);
    }
    // A browser sends no credentials with a preflight.
    if (request.method === 'OPTIONS') return void response.writeHead(204).end();
    const header = (name: string): string | undefined => {
      const parameter = auth?.request_params.find((each) => each.toLowerCase() === name);
      return (parameter && call.query.get(parameter)) ?? request.headersDistinct[name]?.[0];
    };
    await host.admit(header);
    call.client.auth = host.identityOf(header);
    send(response, await side.handle(call));
  } catch (error) {
    const refused = host.refuse(Refused.from(error, side.signalAt?.(call.path)), call.from);
    if (refused.retryAfterMs !== undefined) response.setHeader('Retry-After', Math.ceil(refused.retryAfterMs / 1000));
    // A sender that is still writing would see a reset in place of the answer, so the rest is read and discarded.
    request.resume();
    send(response, { body: refused.explanation, ...side.explain?.(refused, call), status: refused.status.http });
  }
}

function callOf(
  request: IncomingMessage,
  response: ServerResponse,
  config: HttpServerConfig,
  take: (bytes: number) => void,
): HttpCall {
  const [path = '', ...query] = (request.url ?? '').split('?');
  const address = request.socket.remoteAddress;
  const headers = config.include_metadata ? Object.entries(request.headersDistinct) : [];
  return {
    request,
    path,
    query: new URLSearchParams(query.join('?')),
    mediaType: request.headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? '',
    from: describeSender(address, request.headers['user-agent']),
    client: { address: address ?? '', metadata: new Map(headers.map(([name, values]) => [name, values ?? []])) },
    transport: 'http',
    expectMethod(...methods) {
      if (methods.includes(request.method ?? '')) return;
      response.setHeader('Allow', [...methods, 'OPTIONS'].join(', '));
      throw new Refused('wrongMethod', `the method ${request.method} is not allowed`, `Use ${methods.join(' or ')}.`);
    },
    async body() {
      checkEncoding(request, config.compression_algorithms);
      return readBody(request, config.max_request_body_size, take);
    },
  };
}

function checkEncoding(request: IncomingMessage, allowed: string[] | undefined): void {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() ?? '';
  if (!allowed || allowed.includes(encoding)) return;
  const fix = `compression_algorithms allows ${JSON.stringify(allowed)}.`;
  throw new Refused('unsupported', `the Content-Encoding "${encoding}" is not allowed`, fix);
}

function send(response: ServerResponse, answer: HttpResponse): void {
  const { status = 200, type = 'text/plain; charset=utf-8', headers, body = '' } = answer;
  const bytes = Buffer.byteLength(body);
  publishBody(response.req, 'response', bytes);
  response.writeHead(status, { ...headers, 'Content-Type': type, 'Content-Length': bytes }).end(body);
}
