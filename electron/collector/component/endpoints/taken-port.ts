/**
 * Linux refuses to bind 127.0.0.1:4317 while another program has 0.0.0.0:4317, as Docker does for a published port.
 * macOS and Windows allow it, and give the narrower bind the traffic. So there the port is tried first.
 */
import { execFile } from 'node:child_process';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import { covers, isLoopback, isWildcard, LOOPBACKS, ownAddresses, plainHost } from './addresses';

/** A listener on this machine answers at once. Only a firewall that drops packets makes this wait. */
const PATIENCE_MS = 300;

function answers(host: string, port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (hasAnswered: boolean): void => {
      socket.destroy();
      resolve(hasAnswered);
    };
    const socket = connect({ host, port, timeout: PATIENCE_MS })
      .on('connect', () => end(true))
      .on('error', () => end(false))
      // After a busy spell, timers run before the answer that came meanwhile is read.
      .on('timeout', () => setImmediate(end, false));
  });
}

/** `listing` is what Windows's `netstat -an` prints. */
export function listsUdpPort(listing: string, ip: string, port: number): boolean {
  return [...listing.matchAll(/^\s*UDP\s+(\S+):(\d+)\s/gm)].some(
    ([, host = '', held]) => Number(held) === port && (covers(plainHost(host), ip) || covers(ip, plainHost(host))),
  );
}

/** Whether another program gets what is sent there, in a way that a bind would not reveal. */
export async function isQuietlyTaken(transport: 'tcp' | 'udp', ip: string, port: number): Promise<boolean> {
  if (process.platform === 'linux' || port === 0) return false;
  if (transport === 'udp') {
    // macOS refuses such a bind for UDP. Windows doesn't, and UDP has no answer to wait for.
    if (process.platform !== 'win32') return false;
    const listed = await promisify(execFile)('netstat', ['-an'], { windowsHide: true, maxBuffer: Infinity }).catch(
      () => undefined,
    );
    return listsUdpPort(listed?.stdout ?? '', ip, port);
  }
  const tried = isWildcard(ip) ? LOOPBACKS.filter((each) => covers(ip, each)) : [ip];
  // Another machine's address fails to bind anyway, and must not be contacted.
  const own = tried.filter((each) => isLoopback(each) || ownAddresses().includes(each));
  return (await Promise.all(own.map((each) => answers(each, port)))).includes(true);
}
