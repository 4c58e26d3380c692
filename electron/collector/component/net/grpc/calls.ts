import { channel } from 'node:diagnostics_channel';

/** Where each finished gRPC call is published, as Node does for HTTP. */
export const GRPC_CALLS = 'spanlight.grpc.call';

export interface FinishedCall {
  side: 'server' | 'client';
  path: string;
  /** The name of the status code. */
  status: string | undefined;
  /** A reading of `performance.now()`. */
  startedAt: number;
}

const calls = channel(GRPC_CALLS);

/** Returns what tells of the call's end. */
export function beginCall(side: FinishedCall['side'], path: string): (status: string | undefined) => void {
  const startedAt = performance.now();
  return (status) => calls.publish({ side, path, status, startedAt } satisfies FinishedCall);
}
