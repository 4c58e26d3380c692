/** What the many spellings of a host mean: where a listener is, and where a connection ends up. */
import { readFileSync } from 'node:fs';
import { isIP, isIPv4 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import type { Address } from '../schema/schemas';

export const LOOPBACKS = ['127.0.0.1', '::1'];

const HOSTS_FILE =
  process.platform === 'win32' ? `${process.env.SystemRoot}\\System32\\drivers\\etc\\hosts` : '/etc/hosts';

/** One spelling for each host, with no brackets: `127.1` and `[::ffff:127.0.0.1]` are `127.0.0.1`. */
export function plainHost(host: string): string {
  const bare = host.replace(/^\[|\]$/g, '');
  const url = `http://${bare.includes(':') ? `[${bare}]` : bare}`;
  if (!URL.canParse(url)) return bare;
  const plain = new URL(url).hostname.replace(/^\[|[\].]$/g, '');
  const [, high, low] = /^::ffff:(\w+):(\w+)$/.exec(plain) ?? [];
  return high && low ? plainHost(`0x${high}${low.padStart(4, '0')}`) : plain;
}

export const isLoopback = (host: string): boolean =>
  host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));

export const isWildcard = (host: string): boolean => ['', '::', '0.0.0.0'].includes(host);

/** Whether a listener on `listened` takes what is sent to `ip`, an address of this machine. */
export const covers = (listened: string, ip: string): boolean =>
  listened === ip || listened === '' || listened === '::' || (listened === '0.0.0.0' && isIPv4(ip));

export function ownAddresses(): string[] {
  try {
    return Object.values(networkInterfaces()).flatMap((each = []) => each.map(({ address }) => address));
  } catch {
    // Some sandboxes refuse to list them.
    return [];
  }
}

function inHostsFile(name: string): string[] {
  try {
    const lines = readFileSync(HOSTS_FILE, 'utf8').toLowerCase().replace(/#.*/g, '').split('\n');
    return lines.flatMap((line) => {
      const [ip = '', ...names] = line.trim().split(/\s+/);
      return names.includes(name) ? [plainHost(ip)] : [];
    });
  } catch {
    return [];
  }
}

/** As far as this machine knows by itself: checking a config asks no name server. */
function addressesOf(host: string): string[] {
  if (host === '' || isIP(host)) return [host];
  if (/(?:^|\.)localhost$/.test(host)) return LOOPBACKS;
  const listed = inHostsFile(host);
  const own = hostname().toLowerCase();
  return listed.length === 0 && [own, `${own}.local`].includes(host) ? ownAddresses() : listed;
}

/** Whether a connection to `target` arrives at `listener`. `alsoOwn` are addresses that the system may not list. */
export function reaches(target: Address, listener: Address, alsoOwn: string[] = []): boolean {
  if (target.port !== listener.port || target.port === 0) return false;
  const [to, on] = [plainHost(target.host), plainHost(listener.host)];
  if (to === on) return true;
  const listened = addressesOf(on);
  const own = [...ownAddresses(), ...alsoOwn];
  return (
    addressesOf(to)
      // A connection to a wildcard goes to the loopback.
      .map((ip) => (ip === '0.0.0.0' ? '127.0.0.1' : ip === '::' ? '::1' : ip))
      .some((ip) =>
        isLoopback(ip) || own.includes(ip) ? listened.some((each) => covers(each, ip)) : listened.includes(ip),
      )
  );
}
