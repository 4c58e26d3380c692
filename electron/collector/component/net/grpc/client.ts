import { createSecureContext } from 'node:tls';
import { Client, compressionAlgorithms, credentials, Metadata, status } from '@grpc/grpc-js';
import type { ChannelCredentials, ChannelOptions, ServiceError } from '@grpc/grpc-js';
import { z } from 'zod';
import { RetryableError } from '../../../../otlp/errors';
import type { Client as Sender } from '../../../../otlp/model';
import type { ComponentContext, Lifecycle } from '../../contract';
import { noEffectWhen } from '../../schema/no-effect-when';
import { duration, optionalSection } from '../../schema/schemas';
import { findClientAuthenticator, type ClientAuthenticator } from '../auth';
import { clientSection, OwnHeaders, USER_AGENT } from '../client';
import { withoutSecrets } from '../headers';
import { publishMessage } from '../message-sizes';
import { decodeStatus, STATUS_DETAILS_KEY } from '../rpc-status';
import { loadClientTls } from '../tls';
import { beginCall } from './calls';

const RETRYABLE_CODES = [
  status.CANCELLED,
  status.DEADLINE_EXCEEDED,
  status.ABORTED,
  status.OUT_OF_RANGE,
  status.UNAVAILABLE,
  status.DATA_LOSS,
];
/** Calls fail at once between attempts to connect, so gRPC's own two minutes would outlast the exporter's back-off. */
const MAX_RECONNECT_PAUSE_MS = 2000;
const ENDPOINT = /^(?:unix:.+|(?:https?:\/\/|(?:dns|passthrough):\/\/\/?)?(?:\[[\da-f:.]+\]|[\w.-]+):\d{1,5}\/?)$/i;

const section = clientSection.extend({
  endpoint: z
    .string('needs an address such as localhost:4317')
    .regex(ENDPOINT, 'is not an address such as localhost:4317'),
  headers: clientSection.shape.headers.refine(
    (headers) => Object.keys(headers).every((name) => /^[\w.-]+$/.test(name)),
    'a gRPC header name takes letters, digits, "_", "." and "-"',
  ),
  compression: noEffectWhen(
    z.enum(['', 'none', 'gzip', 'snappy', 'zstd']),
    (name) => name === 'snappy',
    'has no effect: gzip is used instead',
  ).default('gzip'),
  keepalive: optionalSection(
    z.strictObject({
      time: duration.prefault('10s'),
      timeout: duration.prefault('10s'),
      permit_without_stream: z.boolean().default(false),
    }),
  ),
  wait_for_ready: z.boolean().default(false),
  balancer_name: z.enum(['', 'round_robin', 'pick_first']).default(''),
  authority: z.string().default(''),
  user_agent: z.string().default(USER_AGENT),
});

/** The Collector's keys for a gRPC client. */
export const grpcClientFields = section.shape;

type Config = z.output<typeof section>;

/** A failure that OTLP does not retry. Another protocol may find more in it. */
export class CallRefused extends Error {
  constructor(
    message: string,
    readonly code: status,
    /** An encoded google.rpc.Status. */
    readonly encodedStatus?: Uint8Array,
  ) {
    super(message);
  }
}

/** Makes unary calls with messages that are bytes. */
export class GrpcClient implements Lifecycle {
  private client: Client | undefined;
  private ownHeaders = new OwnHeaders({});
  private origin = '';

  constructor(
    private readonly config: Config,
    private readonly context: ComponentContext,
  ) {}

  /** `builtIn` is for an exporter that has its own way to log in. The config's `auth` takes its place. */
  async start(builtIn?: ClientAuthenticator): Promise<void> {
    const { config } = this;
    const authenticator = config.auth ? findClientAuthenticator(this.context, config.auth) : builtIn;
    if (authenticator?.isHttpOnly) throw new Error(`${config.auth?.authenticator} works only over HTTP, not gRPC`);
    this.ownHeaders = new OwnHeaders(config.headers, authenticator);
    const target = config.endpoint.replace(/^(https?|dns|passthrough):\/+|\/$/gi, '');
    const address = target.startsWith('unix:') ? target : `dns:${target}`;
    this.origin = URL.canParse(`https://${target}`) ? `https://${target}` : 'https://localhost';
    this.client = new Client(address, await credentialsFor(config, authenticator), channelOptions(config));
    if (config.compression === 'zstd') (await import('./zstd-filter')).useZstd(this.client);
  }

  shutdown(): void {
    this.client?.close();
  }

  /** Rejects with RetryableError where OTLP allows a retry. `client` is for the authenticator. */
  async call(
    path: string,
    message: Uint8Array,
    signal: AbortSignal,
    client?: Sender,
    given: Record<string, string> = {},
  ): Promise<Buffer> {
    const headers = await this.ownHeaders.addTo({
      protocol: 'grpc',
      method: 'POST',
      url: new URL(path, this.origin),
      headers: given,
      body: message,
      client,
      abort: signal,
    });
    signal.throwIfAborted();
    const metadata = new Metadata({ waitForReady: this.config.wait_for_ready });
    for (const [name, value] of Object.entries(headers)) {
      metadata.set(name, name.endsWith('-bin') ? Buffer.from(value) : value.replaceAll('\t', ' '));
    }
    const bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
    return new Promise((resolve, reject) => {
      if (!this.client) throw new Error('the client has not started');
      const same = (buffer: Buffer): Buffer => buffer;
      const endCall = beginCall('client', path);
      publishMessage('client', path, 'request', bytes.length);
      const call = this.client.makeUnaryRequest(
        path,
        same,
        same,
        bytes,
        metadata,
        (error, response = Buffer.alloc(0)) => {
          if (error) return reject(this.failure(error));
          publishMessage('client', path, 'response', response.length);
          resolve(response);
        },
      );
      const cancel = (): void => call.cancel();
      signal.addEventListener('abort', cancel);
      call.on('status', ({ code }) => {
        signal.removeEventListener('abort', cancel);
        endCall(status[code]);
      });
    });
  }

  /** A server's words, fit to log. */
  quote(text: string): string {
    return withoutSecrets(text, this.ownHeaders.secrets);
  }

  /** `details` is missing when the response can't be decompressed. */
  private failure({ code = status.INTERNAL, details = 'its response is unreadable', metadata }: ServiceError): Error {
    const [encoded] = metadata.get(STATUS_DETAILS_KEY);
    const { retryAfterMs } = Buffer.isBuffer(encoded) ? decodeStatus(encoded) : {};
    const hint = /wrong.version.number/i.test(details) ? ' (for a server without TLS, set tls::insecure: true)' : '';
    const message = `${this.config.endpoint} gave ${status[code] ?? code}${hint}: ${this.quote(details)}`;
    const isThrottled = code === status.RESOURCE_EXHAUSTED && retryAfterMs !== undefined;
    return isThrottled || RETRYABLE_CODES.includes(code)
      ? new RetryableError(message, retryAfterMs ?? 0)
      : new CallRefused(message, code, Buffer.isBuffer(encoded) ? encoded : undefined);
  }
}

/** As in the Collector, only `insecure` turns TLS off; an `http://` in front of the endpoint does not. */
async function credentialsFor(
  { endpoint, tls }: Config,
  authenticator?: ClientAuthenticator,
): Promise<ChannelCredentials> {
  if (tls.insecure && !tls.ca_file && !tls.ca_pem && !/^https:/i.test(endpoint)) {
    if (authenticator && !authenticator.allowsPlainGrpc)
      throw new Error('an authenticator needs TLS over gRPC: take tls::insecure out, or use headers');
    return credentials.createInsecure();
  }
  const context = createSecureContext(await loadClientTls(tls));
  return credentials.createFromSecureContext(context, { rejectUnauthorized: !tls.insecure_skip_verify });
}

function channelOptions({ compression, tls, keepalive, authority, balancer_name, user_agent }: Config): ChannelOptions {
  return {
    'grpc.primary_user_agent': user_agent,
    'grpc.service_config': JSON.stringify({ loadBalancingConfig: [{ [balancer_name || 'round_robin']: {} }] }),
    'grpc.service_config_disable_resolution': 1,
    'grpc.enable_http_proxy': 0,
    'grpc.enable_channelz': 0,
    'grpc.use_local_subchannel_pool': 1,
    'grpc.max_reconnect_backoff_ms': MAX_RECONNECT_PAUSE_MS,
    'grpc-node.max_session_memory': Number.MAX_SAFE_INTEGER,
    ...(compression === 'gzip' && { 'grpc.default_compression_algorithm': compressionAlgorithms.gzip }),
    ...(authority && { 'grpc.default_authority': authority }),
    ...((tls.server_name_override || authority) && {
      'grpc.ssl_target_name_override': tls.server_name_override || authority.replace(/:\d+$/, ''),
    }),
    ...(keepalive && {
      'grpc.keepalive_time_ms': keepalive.time,
      'grpc.keepalive_timeout_ms': keepalive.timeout,
      'grpc.keepalive_permit_without_calls': Number(keepalive.permit_without_stream),
    }),
  };
}
