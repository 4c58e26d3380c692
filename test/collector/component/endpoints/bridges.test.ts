/** Kinds of interface that a network namespace can't be given, as Linux describes them in /proc and /sys. */
import { mkdir, writeFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findBridges } from '../../../../electron/collector/component/endpoints/bridges';
import { tempFolder } from '../../../support/engine';

const ROUTES = `Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT
docker0\t000011AC\t00000000\t0001\t0\t0\t0\t0000FFFF\t0\t0\t0
wlan0\t000511AC\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0\t0\t0
`;
const ADDRESSES = `Main:
  +-- 172.17.0.0/16 2 0 2
     |-- 172.17.0.0
        /16 link UNICAST
     |-- 172.17.0.1
        /32 host LOCAL
     |-- 172.17.5.9
        /32 host LOCAL
     |-- 172.17.255.255
        /32 link BROADCAST
`;

test.skipIf(endianness() === 'BE').each([
  ['a container', 'uevent', 'INTERFACE=port\n', [{ name: 'docker0', address: '172.17.0.1', prefix: 16 }]],
  ['a network card', 'device', '', []],
  ['a bond of cards', 'lower_eth0', '', []],
  ['a tap', 'tun_flags', '0x1002', []],
  ['a VXLAN tunnel', 'uevent', 'DEVTYPE=vxlan\n', []],
])('a bridge with %s on it, beside a Wi-Fi network within its range', async (_, file, text, expected) => {
  const root = await tempFolder();
  const files = {
    'proc/net/route': ROUTES,
    'proc/net/fib_trie': ADDRESSES,
    'sys/class/net/docker0/bridge': '',
    'sys/class/net/docker0/brif/port': '',
    [`sys/class/net/port/${file}`]: text,
  };
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
  expect(findBridges(root)).toEqual(expected);
});

test('a system without those files has none', async () => {
  expect(findBridges(await tempFolder())).toEqual([]);
});
