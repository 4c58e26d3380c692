/**
 * Servers for components, with TLS, authentication, CORS, limits, refusals and a graceful shutdown:
 *
 *     config: z.strictObject(httpServerFields('localhost:9411')),
 *     create: (config, context) => httpServer(context, { config, handle: async (call) => ({ status: 202 }) }),
 */
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { RetryableError } from '../../../otlp/errors';
import type { Lifecycle, ListeningContext, ReceiverContext } from '../contract';
import { findAuthenticator } from './auth';
import { plainConnections, tlsConnections } from './connections';
import type { GrpcSide } from './grpc/service';
import { httpService, type HttpSide } from './http/service';
import { ByteBudget } from './read-body';
import { Refused } from './refused';
import type { GrpcServerConfig, HttpServerConfig } from './server-config';
import type { Service, ServiceHost } from './service';

const SHUTDOWN_GRACE_MS = 5000;

/** A receiver's refusals show in the UI. */
type ServerContext = ListeningContext & Partial<Pick<ReceiverContext, 'reportRefusal'>>;
type Section = Pick<HttpServerConfig | GrpcServerConfig, 'endpoint' | 'tls' | 'auth'>;

export interface Port {
  /** Names the port in the UI. */
  protocol: string;
  /** How the user picks another port: a flag or a config key. */
  setting: string;
  config: Section;
}

export function httpServer(context: ServerContext, http: HttpSide, port?: Partial<Port>): Lifecycle {
  return new Server(context, [{ protocol: 'http', setting: 'endpoint', config: http.config, ...port }], { http });
}

export function grpcServer(context: ServerContext, grpc: GrpcSide, port?: Partial<Port>): Lifecycle {
  return new Server(context, [{ protocol: 'grpc', setting: 'endpoint', config: grpc.config, ...port }], { grpc });
}

/** Serves each side on every port. A request must satisfy both the port's section and its own protocol's. */
export class Server implements Lifecycle {
  private readonly budget = new ByteBudget();
  private readonly services: Service[] = [];
  private readonly sockets = new Set<Socket>();
  private isClosed = false;

  constructor(
    private readonly context: ServerContext,
    private readonly ports: Port[],
    private readonly sides: { http?: HttpSide; grpc?: GrpcSide },
  ) {}

  async start(): Promise<void> {
    for (const port of this.ports) await this.open(port);
  }

  async shutdown(): Promise<void> {
    this.isClosed = true;
    const answered = Promise.all(this.services.map((service) => service.drain()));
    await Promise.race([answered, delay(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
    for (const socket of this.sockets) socket.destroy();
  }

  private async open({ protocol, setting, config }: Port): Promise<void> {
    const { context, sides } = this;
    const http = sides.http && httpService(sides.http, this.hostFor(config, sides.http.config));
    // grpc-js is slow to load, and a server for HTTP alone has no need of it.
    const grpc =
      sides.grpc && (await import('./grpc/service')).grpcService(sides.grpc, this.hostFor(config, sides.grpc.config));
    this.services.push(...[http, grpc].filter((service) => service !== undefined));
    const to = { http, grpc, report: this.report };
    const route = config.tls
      ? await tlsConnections(to, config.tls, config === sides.grpc?.config, context.logger)
      : plainConnections(to);
    const onConnection = (socket: Socket): void => {
      this.sockets.add(socket);
      route(socket.on('close', () => this.sockets.delete(socket)).on('error', () => socket.destroy()));
    };
    await context.listen({ protocol, setting, address: config.endpoint, tls: Boolean(config.tls), onConnection });
  }

  private readonly report: ReceiverContext['reportRefusal'] = (refusal) => {
    if (this.context.reportRefusal) this.context.reportRefusal(refusal);
    else this.context.logger.debug(refusal, 'refused a request');
  };

  private hostFor(port: Section, own: Section): ServiceHost {
    const authenticators = [port.auth, own.auth].flatMap((auth) => (auth ? findAuthenticator(this.context, auth) : []));
    return {
      budget: this.budget,
      admit: async (header) => {
        if (this.isClosed) throw new RetryableError('the server is shutting down');
        if (!isAsSecure(port, own)) {
          const cause = 'this protocol is set up with TLS that this port does not have';
          throw new Refused('forbidden', cause, "Send to the protocol's own port.");
        }
        for (const authenticator of authenticators) {
          const objection = await authenticator.objection(header);
          if (objection) throw new Refused('unauthenticated', objection, 'Set it in OTEL_EXPORTER_OTLP_HEADERS.');
        }
      },
      identityOf: (header) => new Map(authenticators.flatMap((each) => Object.entries(each.identity?.(header) ?? {}))),
      refuse: (error, from) => {
        const refused = Refused.from(error);
        this.report({ cause: refused.message, fix: refused.fix, from });
        return refused;
      },
    };
  }
}

/** Whether the port asks as much of a connection as the protocol's own section does. */
function isAsSecure({ tls: actual }: Section, { tls: wanted }: Section): boolean {
  if (!wanted || !actual) return !wanted;
  const checksClients = wanted.client_ca_file === '' || wanted.client_ca_file === actual.client_ca_file;
  return checksClients && actual.min_version >= wanted.min_version;
}
