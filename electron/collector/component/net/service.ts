import type { Socket } from 'node:net';
import type { HeaderReader } from './auth';
import type { ByteBudget } from './read-body';
import type { Refused } from './refused';

/** One protocol on one port. */
export interface Service {
  accept(socket: Socket): void;
  /** Resolves once the requests under way have been answered. */
  drain(): Promise<void>;
}

/** What a service gets from the server that it is part of. */
export interface ServiceHost {
  budget: ByteBudget;
  /** Rejects unless the request may be served. Called before its body is read. */
  admit(header: HeaderReader): Promise<void>;
  /** What the authenticators know of a sender that was admitted. */
  identityOf(header: HeaderReader): ReadonlyMap<string, string>;
  /** Makes the refusal known to the user, and returns it for the answer. */
  refuse(error: unknown, from: string): Refused;
}

export function describeSender(address: string | undefined, userAgent?: string): string {
  return `${address ?? 'unknown address'}${userAgent ? ` (${userAgent})` : ''}`;
}
