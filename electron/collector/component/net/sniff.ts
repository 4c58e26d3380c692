import type { Socket } from 'node:net';

export type WireProtocol = 'http2' | 'tls' | 'http1';

const HTTP2_PREFACE = Buffer.from('PRI ');
const TLS_HANDSHAKE = 0x16;

/** Tells a connection's protocol from its first bytes, and leaves them unread. */
export function sniffProtocol(socket: Socket, onKnown: (protocol: WireProtocol) => void): void {
  const peek = (): void => {
    const head = socket.read(HTTP2_PREFACE.length) as Buffer | null;
    if (head === null) return;
    socket.off('readable', peek);
    if (head.length < HTTP2_PREFACE.length) return void socket.destroy();
    socket.unshift(head);
    if (head.equals(HTTP2_PREFACE)) onKnown('http2');
    else onKnown(head[0] === TLS_HANDSHAKE ? 'tls' : 'http1');
  };
  socket.on('readable', peek);
}
