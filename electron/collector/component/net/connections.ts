/** From a new TCP connection to the service that it is for, through TLS where the port has it. */
import type { Socket } from 'node:net';
import { createServer } from 'node:tls';
import type { Logger } from 'pino';
import { codeOf, messageOf } from '../../../shared/errors';
import type { Refusal } from '../refusals';
import { describeSender, type Service } from './service';
import { sniffProtocol } from './sniff';
import { loadServerTls, type ServerTlsConfig } from './tls';

type OnConnection = (socket: Socket) => void;
type Reason = Omit<Refusal, 'from'>;

export interface Destinations {
  http?: Service;
  grpc?: Service;
  report(refusal: Refusal): void;
}

const CLIENT_CA_RELOAD_MS = 1000;

const TLS_ON_PLAIN_PORT: Reason = {
  cause: 'the sender spoke TLS to a plain port',
  fix: 'Use an http:// endpoint, or set OTEL_EXPORTER_OTLP_INSECURE=true.',
};
const PLAIN_ON_TLS_PORT: Reason = {
  cause: 'the sender spoke plain text to a TLS port',
  fix: 'Use an https:// endpoint, and unset OTEL_EXPORTER_OTLP_INSECURE.',
};
const HANDSHAKE_FIX =
  "The sender must trust the port's certificate (OTEL_EXPORTER_OTLP_CERTIFICATE), and show one of its own if the port " +
  'has a client_ca_file (OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE).';

export function plainConnections(to: Destinations): OnConnection {
  return (socket) =>
    sniffProtocol(socket, (protocol) => {
      if (protocol === 'tls') turnAway(socket, to, TLS_ON_PLAIN_PORT);
      else handOver(socket, to, protocol === 'http2');
    });
}

/** A client that offers both HTTP versions gets the one that the port is meant for: HTTP/2 here always means gRPC. */
export async function tlsConnections(
  to: Destinations,
  tls: ServerTlsConfig,
  prefersGrpc: boolean,
  logger: Logger,
): Promise<OnConnection> {
  const offered = [...(to.grpc ? ['h2'] : []), ...(to.http ? ['http/1.1'] : [])];
  const ALPNProtocols = prefersGrpc ? offered : offered.toReversed();
  const requestCert = tls.client_ca_file !== '';
  const server = createServer({ ...(await loadServerTls(tls)), ALPNProtocols, requestCert }, (socket) => {
    socket.on('error', () => socket.destroy());
    handOver(socket, to, socket.alpnProtocol === 'h2');
  });
  server.on('tlsClientError', (error, socket) => {
    const reason = String(socket.authorizationError ?? codeOf(error) ?? error.message);
    turnAway(socket, to, { cause: `the TLS handshake failed (${reason})`, fix: HANDSHAKE_FIX });
  });

  const reloadMs = Math.min(
    tls.reload_interval || Infinity,
    tls.client_ca_file_reload ? CLIENT_CA_RELOAD_MS : Infinity,
  );
  let loadedAt = Date.now();
  let loading = Promise.resolve();
  const refreshed = (): Promise<void> => {
    if (Date.now() - loadedAt < reloadMs) return loading;
    loadedAt = Date.now();
    return (loading = loadServerTls(tls)
      .then((options) => server.setSecureContext(options))
      .catch((error: unknown) => logger.warn(`Keeping the previous certificates: ${messageOf(error)}`)));
  };

  return (socket) =>
    sniffProtocol(socket, (protocol) => {
      if (protocol !== 'tls') turnAway(socket, to, PLAIN_ON_TLS_PORT, protocol === 'http1');
      else void refreshed().then(() => socket.destroyed || server.emit('connection', socket));
    });
}

function handOver(socket: Socket, to: Destinations, isHttp2: boolean): void {
  const service = isHttp2 ? to.grpc : to.http;
  if (service) return service.accept(socket);
  const [spoken, served] = isHttp2 ? ['HTTP/2', 'HTTP/1.1'] : ['HTTP/1.1', 'gRPC'];
  const reason = { cause: `the sender spoke ${spoken} to a port for ${served}`, fix: 'Check its protocol and port.' };
  turnAway(socket, to, reason, !isHttp2);
}

function turnAway(socket: Socket, to: Destinations, { cause, fix }: Reason, speaksHttp1 = false): void {
  to.report({ cause, fix, from: describeSender(socket.remoteAddress) });
  if (!speaksHttp1) return void socket.destroy();
  socket
    .resume()
    .end(`HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\n${cause}. ${fix}`);
}
