/** Where the sizes of messages are published, for the collector's detailed metrics. Unheard, it costs nothing. */
import { channel } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';

export const HTTP_BODIES = 'spanlight.http.body';
export const GRPC_MESSAGES = 'spanlight.grpc.message';

type Direction = 'request' | 'response';

/** Of a request that was served, or of its response, as it went over the wire. */
export interface HttpBody {
  request: IncomingMessage;
  direction: Direction;
  bytes: number;
}

/** Uncompressed. */
export interface GrpcMessage {
  side: 'server' | 'client';
  path: string;
  direction: Direction;
  bytes: number;
}

const [bodies, messages] = [channel(HTTP_BODIES), channel(GRPC_MESSAGES)];

export function publishBody(request: IncomingMessage, direction: Direction, bytes: number): void {
  if (bodies.hasSubscribers) bodies.publish({ request, direction, bytes } satisfies HttpBody);
}

export function publishMessage(side: GrpcMessage['side'], path: string, direction: Direction, bytes: number): void {
  if (messages.hasSubscribers) messages.publish({ side, path, direction, bytes } satisfies GrpcMessage);
}
