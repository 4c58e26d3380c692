import { z } from 'zod';
import type { Client } from '../../../otlp/model';
import { defineExtension } from '../../component/contract';
import { findClientAuthenticator, withChanges } from '../../component/net/auth';
import type { ClientAuthenticator, HeaderChanges } from '../../component/net/auth';
import { headerName, headerValue } from '../../component/net/headers';
import { secretSource } from './secret-source';

const SOURCES = ['value', 'value_file', 'from_context', 'from_attribute'] as const;

const header = z
  .strictObject({
    key: headerName,
    action: z.enum(['insert', 'update', 'upsert', 'delete']).default('upsert'),
    value: headerValue.optional(),
    value_file: z.string().min(1).optional(),
    from_context: z.string().min(1).optional(),
    from_attribute: z.string().min(1).optional(),
    default_value: headerValue.default(''),
  })
  .refine(
    (each) => each.action === 'delete' || SOURCES.filter((source) => each[source] !== undefined).length === 1,
    `needs exactly one of ${SOURCES.join(', ')}`,
  );

function sourceOf(config: z.output<typeof header>): (client: Client | undefined) => Promise<string> | string {
  const { from_context, from_attribute, default_value } = config;
  if (from_attribute) return (client) => client?.auth?.get(from_attribute) ?? default_value;
  if (!from_context) return secretSource(config.value ?? '', config.value_file ?? '');
  return (client) => {
    const values = client?.metadata.get(from_context.toLowerCase()) ?? [];
    if (values.length > 1) throw new Error(`the data came with ${values.length} ${from_context} headers, not one`);
    return values[0] ?? default_value;
  };
}

/** Sets an exporter's headers, from the config or from the request that brought the data. */
export const headersSetterExtension = defineExtension({
  type: 'headers_setter',
  config: z.strictObject({ headers: z.array(header).min(1), additional_auth: z.string().min(1).optional() }),
  create({ headers, additional_auth }, context): ClientAuthenticator {
    const rules = headers.map((each) => ({ name: each.key.toLowerCase(), action: each.action, read: sourceOf(each) }));
    // Looked up late, since it may be listed after this extension.
    const additional = (): ClientAuthenticator | undefined =>
      additional_auth ? findClientAuthenticator(context, { authenticator: additional_auth }) : undefined;
    let isAsking = false;
    function ask(question: (next: ClientAuthenticator | undefined) => boolean | undefined): boolean | undefined {
      if (isAsking) throw new Error(`additional_auth leads from ${context.id} back to itself`);
      isAsking = true;
      try {
        return question(additional());
      } finally {
        isAsking = false;
      }
    }
    return {
      async start() {
        for (const { read } of rules) await read(undefined);
      },
      get allowsPlainGrpc() {
        return ask((next) => !next || next.allowsPlainGrpc);
      },
      get isHttpOnly() {
        return ask((next) => next?.isHttpOnly);
      },
      async credentials(request) {
        // Walking the chain throws if it is a loop.
        ask((next) => next?.isHttpOnly);
        // As in the Collector, the other authenticator has the last word over HTTP, and so signs these headers too.
        const changes: HeaderChanges =
          request.protocol === 'grpc' ? { ...(await additional()?.credentials(request)) } : {};
        for (const { name, action, read } of rules) {
          const isThere = Boolean(withChanges(request.headers, changes)[name]);
          if (action === 'delete') changes[name] = undefined;
          else if (action === 'upsert' || isThere === (action === 'update')) {
            const value = headerValue.safeParse(await read(request.client));
            if (!value.success) throw new Error(`the value for ${name} holds a character that a header can not carry`);
            changes[name] = value.data;
          }
        }
        if (request.protocol === 'grpc') return changes;
        return {
          ...changes,
          ...(await additional()?.credentials({ ...request, headers: withChanges(request.headers, changes) })),
        };
      },
    };
  },
});
