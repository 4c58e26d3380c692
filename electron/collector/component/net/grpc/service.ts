import type { Http2Server } from 'node:http2';
import { Metadata, Server, ServerCredentials, ServerInterceptingCall, status } from '@grpc/grpc-js';
import type { ChannelOptions, sendUnaryData, ServerInterceptor, ServerUnaryCall, StatusObject } from '@grpc/grpc-js';
import type { ServerWritableStream } from '@grpc/grpc-js';
import { TooLargeError } from '../../../../otlp/errors';
import type { Client } from '../../../../otlp/model';
import { InFlight } from '../../../../shared/in-flight';
import { publishMessage } from '../message-sizes';
import { Refused } from '../refused';
import { encodeStatus, STATUS_DETAILS_KEY } from '../rpc-status';
import type { GrpcServerConfig } from '../server-config';
import { describeSender, type Service, type ServiceHost } from '../service';
import { beginCall } from './calls';
import { signalOfGrpcPath } from './paths';

/** A call that has passed authentication. Messages are bytes, so that a faulty one gets our own refusal. */
export interface GrpcCall {
  message: Buffer;
  /** The sender, as refusals name it. */
  from: string;
  client: Client;
  transport: 'grpc';
}

export interface GrpcSide {
  config: GrpcServerConfig;
  /** By path, `/package.Service/Method`. What one throws is answered as `Refused.from` has it. */
  methods: Record<string, (call: GrpcCall) => Promise<Uint8Array>>;
  /** Methods that answer with many messages. Each must return soon after the client leaves or the server closes. */
  streams?: Record<string, (call: GrpcCall, ending: AbortSignal) => AsyncIterable<Uint8Array>>;
}

const FLOW_WINDOW_BYTES = 4 * 1024 * 1024;

type UnaryCall = ServerUnaryCall<Buffer, Uint8Array>;
type StreamCall = ServerWritableStream<Buffer, Uint8Array>;

export function grpcService({ config, methods, streams = {} }: GrpcSide, host: ServiceHost): Service {
  const server = new Server({ ...channelOptions(config), interceptors: [gatekeeper(host)] });
  for (const [path, method] of Object.entries(methods)) {
    const handler = (unary: UnaryCall, answer: sendUnaryData<Uint8Array>): void => {
      const call = callOf(unary, config, host);
      publishMessage('server', path, 'request', call.message.length);
      host.budget
        .hold((take) => {
          take(call.message.length);
          return method(call);
        })
        .then(
          (response) => {
            publishMessage('server', path, 'response', response.length);
            answer(null, response);
          },
          (error: unknown) => answer(statusOf(host.refuse(Refused.from(error, signalOfGrpcPath(path)), call.from))),
        );
    };
    server.register(
      path,
      handler,
      (bytes) => Buffer.from(bytes),
      (bytes) => bytes,
      'unary',
    );
  }
  const openStreams = new Set<AbortController>();
  for (const [path, method] of Object.entries(streams)) {
    const handler = async (stream: StreamCall): Promise<void> => {
      const [call, ending] = [callOf(stream, config, host), new AbortController()];
      openStreams.add(ending);
      stream.once('cancelled', () => ending.abort());
      try {
        for await (const message of method(call, ending.signal)) stream.write(message);
        if (ending.signal.aborted) stream.emit('error', { code: status.CANCELLED, details: 'the server is closing' });
        else stream.end();
      } catch (error) {
        stream.emit('error', statusOf(host.refuse(error, call.from)));
      }
      openStreams.delete(ending);
    };
    server.register(
      path,
      (stream: StreamCall) => void handler(stream),
      (bytes: Uint8Array) => Buffer.from(bytes),
      (bytes) => bytes,
      'serverStream',
    );
  }
  // The port has dealt with TLS by the time that a connection gets here.
  const injector = server.createConnectionInjector(ServerCredentials.createInsecure());
  widenFlowControl(server);
  const connections = new InFlight();
  return {
    accept(socket) {
      void connections.track(new Promise((resolve) => socket.once('close', resolve)));
      injector.injectConnection(socket);
    },
    async drain() {
      for (const ending of openStreams) ending.abort();
      await new Promise((resolve) => server.tryShutdown(resolve));
      // On Node 24 that calls back while answers are still due.
      await connections.settled();
    },
  };
}

/**
 * With HTTP/2's default window a sender waits after each 64 KiB until the busy engine reads it. grpc-js has no option
 * for a server's window, so this reaches for its HTTP/2 servers; should they move, the default holds and a test fails.
 */
function widenFlowControl(server: Server): void {
  const http2Servers = Reflect.get(server, 'http2Servers') as Map<Http2Server, unknown> | undefined;
  for (const http2Server of http2Servers?.keys() ?? []) {
    http2Server.updateSettings({ initialWindowSize: FLOW_WINDOW_BYTES });
    http2Server.on('session', (session) => session.setLocalWindowSize(FLOW_WINDOW_BYTES));
  }
}

function channelOptions({
  max_recv_msg_size_mib,
  max_concurrent_streams,
  keepalive,
}: GrpcServerConfig): ChannelOptions {
  const parameters = keepalive?.server_parameters;
  const limits = Object.entries({
    'grpc.max_receive_message_length': max_recv_msg_size_mib * 2 ** 20,
    'grpc.max_concurrent_streams': max_concurrent_streams,
    'grpc.max_connection_idle_ms': parameters?.max_connection_idle,
    'grpc.max_connection_age_ms': parameters?.max_connection_age,
    'grpc.max_connection_age_grace_ms': parameters?.max_connection_age_grace,
    'grpc.keepalive_time_ms': parameters?.time,
    'grpc.keepalive_timeout_ms': parameters?.timeout,
  });
  return { ...Object.fromEntries(limits.filter(([, value]) => value)), 'grpc.enable_channelz': 0 };
}

function callOf(call: UnaryCall | StreamCall, config: GrpcServerConfig, host: ServiceHost): GrpcCall {
  const { metadata } = call;
  const names = config.include_metadata ? Object.keys(metadata.getMap()) : [];
  return {
    message: call.request,
    transport: 'grpc',
    from: senderOf(call.getPeer(), metadata),
    client: {
      address: addressOf(call.getPeer()),
      metadata: new Map(names.map((name) => [name, metadata.get(name).map(String)])),
      auth: host.identityOf((name) => metadata.get(name)[0]?.toString()),
    },
  };
}

function addressOf(peer: string): string {
  return peer.replace(/:\d+$/, '');
}

function senderOf(peer: string, metadata?: Metadata): string {
  return describeSender(addressOf(peer), metadata?.get('user-agent')[0]?.toString());
}

function statusOf(refused: Refused): StatusObject {
  const metadata = new Metadata();
  metadata.set(STATUS_DETAILS_KEY, Buffer.from(encodeStatus(refused)));
  return { code: refused.status.grpc, details: refused.explanation.toWellFormed(), metadata };
}

/** Admits a call before its message is read, and reports those that grpc-js refuses by itself. */
function gatekeeper(host: ServiceHost): ServerInterceptor {
  return (method, call) => {
    const endCall = beginCall('server', method.path);
    // Such refusals start below the interceptors, so a responder would never see them.
    const send = call.sendStatus.bind(call);
    const sendStatus: typeof send = (result) => {
      endCall(status[result.code]);
      send(result);
    };
    call.sendStatus = (result) => {
      const error = result.metadata?.get(STATUS_DETAILS_KEY).length ? undefined : ownRefusal(result);
      const refused =
        error && host.refuse(Refused.from(error, signalOfGrpcPath(method.path)), senderOf(call.getPeer()));
      sendStatus(refused ? { ...result, details: refused.explanation } : result);
    };
    const onReceiveMetadata = (metadata: Metadata, next: (metadata: Metadata) => void): void => {
      host
        .admit((name) => metadata.get(name)[0]?.toString())
        .then(
          () => next(metadata),
          (error: unknown) => sendStatus(statusOf(host.refuse(error, senderOf(call.getPeer(), metadata)))),
        );
    };
    return new ServerInterceptingCall(call, { start: (next) => next({ onReceiveMetadata }) });
  };
}

function ownRefusal({ code, details }: Pick<StatusObject, 'code' | 'details'>): Error | undefined {
  if (code === status.RESOURCE_EXHAUSTED) return new TooLargeError(details);
  if (code !== status.UNIMPLEMENTED) return undefined;
  return new Refused('unsupported', details, 'Over gRPC use gzip or none: set OTEL_EXPORTER_OTLP_COMPRESSION=gzip.');
}
