/** The `system` detector. It reads only what the operating system has at hand, and asks no name server. */
import { readFileSync } from 'node:fs';
import os from 'node:os';
import { z } from 'zod';
import type { Attribute, Value } from '../../../otlp/model';
import { noEffectWhen } from '../../component/schema/no-effect-when';

export const SYSTEM_SCHEMA_URL = 'https://opentelemetry.io/schemas/1.40.0';

const ARCHITECTURES: Record<string, string> = { x64: 'amd64', ia32: 'x86', arm: 'arm32' };
const OS_TYPES: Record<string, string> = { win32: 'windows', sunos: 'solaris' };

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

function field(path: string, name: string): string | undefined {
  return new RegExp(`^${name}[ \t]*[:=][ \t]*"?(.*?)"?$`, 'm').exec(readText(path))?.[1];
}

const cpuField = (name: string): string | undefined => field('/proc/cpuinfo', name);
const releaseField = (name: string): string | undefined => field('/etc/os-release', name);

function externalInterfaces(): (os.NetworkInterfaceInfo & { name: string })[] {
  return Object.entries(os.networkInterfaces())
    .flatMap(([name, addresses = []]) => addresses.map((address) => ({ ...address, name })))
    .filter(({ internal }) => !internal);
}

const READERS: Record<string, () => Value | undefined> = {
  'host.name': () => os.hostname(),
  'host.id': () => (readText('/etc/machine-id') || readText('/var/lib/dbus/machine-id')).trim() || undefined,
  'host.arch': () => ARCHITECTURES[os.arch()] ?? os.arch(),
  'host.ip': () => externalInterfaces().map(({ address }) => address),
  'host.mac': () => [...new Set(externalInterfaces().map(({ mac }) => mac.toUpperCase().replaceAll(':', '-')))],
  'host.interface': () => [...new Set(externalInterfaces().map(({ name }) => name))],
  'host.cpu.vendor.id': () => cpuField('vendor_id'),
  'host.cpu.family': () => cpuField('cpu family'),
  'host.cpu.model.id': () => cpuField('model'),
  'host.cpu.model.name': () => os.cpus()[0]?.model,
  'host.cpu.stepping': () => cpuField('stepping'),
  'host.cpu.cache.l2.size': () => {
    const kilobytes = cpuField('cache size')?.match(/^\d+/)?.[0];
    return kilobytes === undefined ? undefined : BigInt(kilobytes);
  },
  'os.type': () => OS_TYPES[os.platform()] ?? os.platform(),
  'os.name': () => releaseField('NAME') ?? os.type(),
  'os.version': () => releaseField('VERSION_ID') ?? os.release(),
  'os.build.id': () => releaseField('BUILD_ID') ?? os.release(),
  'os.description': () => `${releaseField('PRETTY_NAME') ?? os.type()} (${os.type()} ${os.release()} ${os.machine()})`,
};
const ON_BY_DEFAULT = ['host.name', 'os.type'];

export const systemConfig = z.strictObject({
  hostname_sources: z
    .array(
      noEffectWhen(
        z.enum(['os', 'dns', 'cname', 'lookup']),
        (source) => source !== 'os',
        'has no effect: the host name comes from the operating system',
      ),
    )
    .optional(),
  resource_attributes: z
    .partialRecord(z.enum(Object.keys(READERS)), z.strictObject({ enabled: z.boolean() }))
    .default({}),
});

/** Leaves out what this system does not tell. */
export function detectSystem({ resource_attributes: switches }: z.output<typeof systemConfig>): Attribute[] {
  return Object.entries(READERS).flatMap(([key, read]) => {
    const value = (switches[key]?.enabled ?? ON_BY_DEFAULT.includes(key)) ? read() : undefined;
    return value === undefined ? [] : [{ key, value }];
  });
}
