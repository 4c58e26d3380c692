import { isLoopback } from '../../component/endpoints/addresses';
import { isConfigMap } from '../../component/schema/config-map';
import type { ConfigMap } from '../../component/schema/config-map';
import { holderOf, valueAt } from '../plain';
import { addressIn, joinHostPort } from '../receiver-flags';
import type { Listener } from './allowed';

/** They need certificates, extensions or a socket file that this machine need not have. */
const STRIPPED = ['tls', 'auth', 'middlewares', 'transport'];

/** A StatsD or Carbon sender has to find the protocol that the config names. */
function isIpTransport(key: string, value: unknown): boolean {
  return key === 'transport' && (value === 'tcp' || value === 'udp');
}

/** Moves the listeners of one config to loopback. */
export class Loopback {
  /** Ports that were apart on different hosts would collide here. */
  private readonly taken = new Set<number>();

  /** The section as it will run, and a sentence for each listener that changed. */
  confine(written: unknown, listeners: Listener[], isUsed: boolean): { section: unknown; changes: string[] } {
    const wrapper = { section: structuredClone(written ?? {}) };
    const changes = listeners.flatMap(({ path, defaultPort }) => {
      const at = ['section', ...path];
      const holder = holderOf(wrapper, at);
      const found = valueAt(wrapper, at) ?? {};
      if (!holder) return [];
      // Anything else is an unresolved reference, or an error that the schema reports.
      const settings = isConfigMap(found) ? found : typeof found === 'string' && found.includes('${') ? {} : undefined;
      if (!settings || settings.enabled === false) return [];
      Reflect.set(holder, at.at(-1) ?? '', settings);
      const change = this.move(settings, defaultPort, isUsed);
      return change === undefined ? [] : `${path.at(-1) ?? 'It'} listens on ${change}.`;
    });
    return { section: wrapper.section, changes };
  }

  private move(settings: ConfigMap, defaultPort: number, isUsed: boolean): string | undefined {
    const { host, port } = addressIn(settings.endpoint, defaultPort);
    const isTaken = isUsed && port !== 0 && this.taken.has(port);
    if (isUsed) this.taken.add(port);
    const endpoint = joinHostPort(isLoopback(host) ? host : 'localhost', isTaken ? 0 : port);
    const hasMoved = isTaken || (settings.endpoint ?? endpoint) !== endpoint;
    const stripped = STRIPPED.filter((key) => key in settings && !isIpTransport(key, settings[key]));
    settings.endpoint = endpoint;
    for (const key of stripped) delete settings[key];
    if (!hasMoved && stripped.length === 0) return undefined;
    const place = isTaken || port === 0 ? 'a free loopback port' : endpoint;
    return stripped.length > 0 ? `${place}, without ${stripped.join(', ')}` : place;
  }
}
