/** Network namespaces stand in for a machine, its containers and its neighbours. The real network is never touched. */
import { execFile, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

const run = promisify(execFile);
const newName = () => `spanlight-${randomUUID().slice(0, 8)}`;

/** It takes Linux, iproute2 and root. */
export function canMakeNetworks(): boolean {
  const name = newName();
  const works = (command: string) => spawnSync('ip', command.split(' ')).status === 0;
  if (!works(`netns add ${name}`)) return false;
  const hasDevices = ['bridge', 'veth'].every((type) => works(`netns exec ${name} ip link add type ${type}`));
  works(`netns delete ${name}`);
  return hasDevices;
}

export type Network = Awaited<ReturnType<typeof newNetwork>>;

/** Removed, with all its interfaces, when the current test ends. */
export async function newNetwork() {
  const name = newName();
  await run('ip', ['netns', 'add', name]);
  onTestFinished(async () => void (await run('ip', ['netns', 'delete', name])));
  /** Runs each as the arguments of `ip`. */
  async function ip(...commands: string[]) {
    for (const command of commands) await run('ip', ['-n', name, ...command.split(' ')]);
  }
  await ip('link set lo up');
  const node = ['ip', 'netns', 'exec', name, process.execPath];
  return {
    name,
    ip,
    /** The command that starts Node in it. */
    node,
    /** Runs a function in it, which can use nothing but its JSON arguments and what it requires. */
    async run<Args extends unknown[]>(task: (...args: Args) => unknown, ...args: Args): Promise<any> {
      const script = `Promise.resolve((${task})(...${JSON.stringify(args)})).then((x) => console.log(JSON.stringify(x ?? null)))`;
      return JSON.parse((await run('ip', [...node.slice(1), '-e', script])).stdout);
    },
  };
}

export const addBridge = (machine: Network, name: string, address: string) =>
  machine.ip(`link add ${name} type bridge`, `address add ${address}/24 dev ${name}`, `link set ${name} up`);

/** A namespace at the far end of the machine's new interface `link`, with `gateway` as its way to everywhere. */
export async function plugIn(machine: Network, link: string, gateway: string, bridge?: string) {
  const other = await newNetwork();
  await machine.ip(
    `link add ${link} type veth peer name eth0 netns ${other.name}`,
    bridge ? `link set ${link} master ${bridge}` : `address add ${gateway}/24 dev ${link}`,
    `link set ${link} up`,
  );
  const address = gateway.replace(/\d+$/, '2');
  await other.ip(`address add ${address}/24 dev eth0`, 'link set eth0 up', `route add default via ${gateway}`);
  return other;
}
