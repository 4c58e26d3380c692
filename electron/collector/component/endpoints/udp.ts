import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';

export interface UdpHandler {
  onDatagram: (bytes: Buffer, sender: { address: string; port: number }) => void;
  /** The system's receive buffer, which holds a burst while the engine is busy. */
  bufferBytes?: number;
}

const DEFAULT_BUFFER_BYTES = 4 * 1024 * 1024;

/** An empty host is every IPv4 interface. */
export async function listenUdp(host: string, port: number, { onDatagram, bufferBytes }: UdpHandler): Promise<Socket> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4', onDatagram);
  try {
    await once(socket.bind(port, host || undefined), 'listening');
  } catch (error) {
    socket.close();
    throw error;
  }
  try {
    socket.setRecvBufferSize(bufferBytes || DEFAULT_BUFFER_BYTES);
  } catch {
    // Some systems refuse a size above their limit, and keep their own.
  }
  return socket.on('error', () => undefined);
}
