import { z } from 'zod';
import type { Client } from '../../../otlp/model';
import type { ComponentContext, Extension } from '../contract';

export const authConfig = z.strictObject({ authenticator: z.string().min(1) });

export type AuthConfig = z.output<typeof authConfig>;

/** A request's first value for a lower-case header name. */
export type HeaderReader = (name: string) => string | undefined;

/** What an extension offers in order to be named under a receiver's `auth`. */
export interface ServerAuthenticator extends Extension {
  /** Why the request may not pass, if it may not. */
  objection(header: HeaderReader): string | undefined | Promise<string | undefined>;
  /** What it knows of a sender that passed, which configs read as `auth.<name>`. */
  identity?(header: HeaderReader): Record<string, string>;
}

/** One attempt at a request, as it is about to leave. */
export interface ClientRequest {
  protocol: 'http' | 'grpc';
  method: string;
  url: URL;
  /** By lower-case name. */
  headers: Readonly<Record<string, string>>;
  /** Over HTTP, as compressed. */
  body: Uint8Array;
  /** Who sent the data to the receiver, if that is still known. */
  client: Client | undefined;
  abort: AbortSignal;
}

/** By lower-case name. A header that is undefined is taken out of the request. */
export type HeaderChanges = Record<string, string | undefined>;

/** What an extension offers in order to be named under an exporter's `auth`. */
export interface ClientAuthenticator extends Extension {
  /** Rejects with RetryableError when a retry may succeed. Any other error drops the data. */
  credentials(request: ClientRequest): HeaderChanges | Promise<HeaderChanges>;
  /** Over gRPC an authenticator needs TLS, unless this says otherwise. */
  readonly allowsPlainGrpc?: boolean;
  /** It signs the bytes of an HTTP request, and so is of no use over gRPC. */
  readonly isHttpOnly?: boolean;
}

export type Authenticator = ServerAuthenticator & ClientAuthenticator;

export function findAuthenticator(context: ComponentContext, { authenticator }: AuthConfig): ServerAuthenticator {
  const extension = context.extension(authenticator);
  if ('objection' in extension) return extension as ServerAuthenticator;
  throw new Error(`the extension "${authenticator}" is not an authenticator for receivers`);
}

export function findClientAuthenticator(context: ComponentContext, { authenticator }: AuthConfig): ClientAuthenticator {
  const extension = context.extension(authenticator);
  if ('credentials' in extension) return extension as ClientAuthenticator;
  throw new Error(`the extension "${authenticator}" is not an authenticator for exporters`);
}

export function withChanges(headers: ClientRequest['headers'], changes: HeaderChanges): Record<string, string> {
  return Object.fromEntries(
    Object.entries({ ...headers, ...changes }).filter((pair): pair is [string, string] => pair[1] !== undefined),
  );
}
