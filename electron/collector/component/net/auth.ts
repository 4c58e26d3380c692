import { z } from 'zod';
import type { ComponentContext, Extension } from '../contract';

export const authConfig = z.strictObject({ authenticator: z.string().min(1) });

export type AuthConfig = z.output<typeof authConfig>;

/** A request's first value for a lower-case header name. */
export type HeaderReader = (name: string) => string | undefined;

/** What an extension offers in order to be named under `auth`. */
export interface Authenticator extends Extension {
  /** For servers: why the request may not pass, if it may not. */
  objection(header: HeaderReader): string | undefined;
  /** For clients: the headers to send, by lower-case name. */
  credentials(): Record<string, string>;
}

export function findAuthenticator(context: ComponentContext, { authenticator }: AuthConfig): Authenticator {
  const extension = context.extension(authenticator);
  if ('objection' in extension && 'credentials' in extension) return extension as Authenticator;
  throw new Error(`the extension "${authenticator}" is not an authenticator`);
}
