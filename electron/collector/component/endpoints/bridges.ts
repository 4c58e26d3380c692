/**
 * Finds the bridges that Linux's container engines make. `os.networkInterfaces()` won't do: it leaves out a bridge that
 * has no container on it, such as `docker0` under Compose, whose address is still the one that `host-gateway` means.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { BlockList } from 'node:net';
import { endianness } from 'node:os';
import { join } from 'node:path';

export interface Bridge {
  name: string;
  /** This machine's IPv4 address on it. */
  address: string;
  /** The length of its network's prefix, in bits. */
  prefix: number;
}

/** A bridge of another name counts only while something is on it. */
const ENGINES_NAMES = /^(?:docker|podman|cni|nerdctl|lx[cd]br|incusbr|br-[\da-f]+$)/;

/** An interface can go away at any moment, and other systems have none of these files. */
function orNothing<T>(read: () => T, nothing: T): T {
  try {
    return read();
  } catch {
    return nothing;
  }
}

const textOf = (path: string): string => orNothing(() => readFileSync(path, 'utf8'), '');
const namesIn = (folder: string): string[] => orNothing(() => readdirSync(folder), []);

/** A network card, a tunnel, a VM's tap, or something stacked on one. A container's veth is none of these. */
function leadsElsewhere(device: string): boolean {
  const hasLink = namesIn(device).some((name) => /^(?:device$|tun_flags$|lower_)/.test(name));
  return hasLink || /^DEVTYPE=/m.test(textOf(join(device, 'uevent')));
}

function isForContainers(devices: string, name: string): boolean {
  if (!existsSync(join(devices, name, 'bridge'))) return false;
  const ports = namesIn(join(devices, name, 'brif'));
  return (ports.length > 0 || ENGINES_NAMES.test(name)) && !ports.some((port) => leadsElsewhere(join(devices, port)));
}

/** The routing table has addresses in hex, in the processor's byte order. */
function octetsOf(hex: string): number[] {
  const octets = [...Buffer.from(hex, 'hex')];
  return endianness() === 'LE' ? octets.reverse() : octets;
}

/** The networks that these addresses are on. */
export function networksOf(bridges: Pick<Bridge, 'address' | 'prefix'>[]): BlockList {
  const networks = new BlockList();
  for (const { address, prefix } of bridges) networks.addSubnet(address, prefix);
  return networks;
}

/** `root` is where `proc` and `sys` are. */
export function findBridges(root = '/'): Bridge[] {
  const routes = textOf(join(root, 'proc/net/route'))
    .split('\n')
    .slice(1, -1)
    .map((line) => {
      const [name = '', network = '', gateway = '', , , , , mask = ''] = line.split(/\s+/);
      const prefix = parseInt(mask, 16).toString(2).replaceAll('0', '').length;
      return { name, address: octetsOf(network).join('.'), prefix, isDirect: /^0+$/.test(gateway) };
    });
  // One that has the default route is the machine's way to the network, whatever it is called.
  const uplinks = routes.filter(({ prefix }) => prefix === 0).map(({ name }) => name);
  const bridged = routes.filter(
    ({ name, isDirect }) => isDirect && !uplinks.includes(name) && isForContainers(join(root, 'sys/class/net'), name),
  );
  if (bridged.length === 0) return [];

  const local = textOf(join(root, 'proc/net/fib_trie')).matchAll(/([\d.]+)\n(?:\s+\/.*\n)*?\s+\/32 host LOCAL/g);
  const others = routes.filter((route) => route.isDirect && !bridged.includes(route));
  return [...new Set([...local].map(([, address = '']) => address))].flatMap((address) => {
    const route = bridged.find((each) => networksOf([each]).check(address));
    if (!route) return [];
    // Docker's ranges can overlap an office's or a VPN's, and an address in the narrower network is not the bridge's.
    const isAnothers = networksOf(others.filter(({ prefix }) => prefix >= route.prefix)).check(address);
    return isAnothers ? [] : [{ name: route.name, address, prefix: route.prefix }];
  });
}
