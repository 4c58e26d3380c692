import { codeOf, messageOf } from '../../../shared/errors';
import type { Address } from '../schema/schemas';
import { covers, plainHost } from './addresses';
import { bind, closed, type Handler, type Listener, type Objection } from './bind';
import { BridgeListeners } from './bridge-listeners';
import type { Bridge } from './bridges';

export type EndpointSpec = Handler & {
  protocol: string;
  /** The host `localhost` means both loopbacks, since clients resolve it to either. */
  address: Address;
  /** How the user picks another port: a flag or a config key. */
  setting: string;
  tls?: boolean;
};

export interface EndpointFailure {
  message: string;
  suggestedPort?: number;
}

export interface EndpointOptions {
  /** To listen on besides the spec's host. */
  moreHosts?: string[];
  objection?: Objection;
}

const problemOf = (error: unknown): string =>
  codeOf(error) === 'EADDRINUSE' ? 'is already in use' : `can't be opened (${messageOf(error)})`;

/** A port that hands its TCP connections or UDP datagrams to a component, and can move without that component noticing. */
export class Endpoint {
  port: number;
  failure: EndpointFailure | undefined;
  /** The spec's host, and the others that were asked for. */
  readonly hosts: string[];
  private listeners: Listener[] = [];
  private bridges: Bridge[] = [];
  private readonly onBridges: BridgeListeners;

  constructor(
    readonly component: string,
    readonly spec: EndpointSpec,
    private readonly options: EndpointOptions = {},
  ) {
    this.port = spec.address.port;
    this.hosts = [...new Set([spec.address.host, ...(options.moreHosts ?? [])])];
    this.onBridges = new BridgeListeners(spec, options.objection);
  }

  /** Where it listens besides the spec's host. */
  get otherHosts(): string[] {
    return [...this.hosts.slice(1), ...this.onBridges.addresses];
  }

  /** A sentence for each bridge where it should listen and can't. */
  get bridgeFailures(): string[] {
    return [...this.onBridges.failures].map(
      ([ip, error]) => `${this.describe(this.port)} on ${ip} ${problemOf(error)}.`,
    );
  }

  get id(): string {
    return `${this.component}/${this.spec.protocol}`;
  }

  /** Records a failure rather than throwing it, so that the app can open and offer another port. */
  async open(): Promise<void> {
    try {
      await this.moveTo(this.port);
    } catch (error) {
      const isTaken = error instanceof Error && codeOf(error.cause) === 'EADDRINUSE';
      this.failure = { message: messageOf(error), suggestedPort: isTaken ? await this.findFreePort() : undefined };
    }
  }

  /** On failure the endpoint stays as it was. Open connections are kept either way. */
  async moveTo(port: number): Promise<void> {
    const bound = await bind(this.hosts, port, this.spec, this.options.objection).catch((cause: unknown) => {
      throw new Error(`${this.describe(port)} ${problemOf(cause)}. Choose another with ${this.spec.setting}.`, {
        cause,
      });
    });
    for (const listener of this.listeners) listener.close();
    this.listeners = bound.listeners;
    this.port = bound.port;
    this.failure = undefined;
    await this.listenOnBridges(this.bridges);
  }

  /** Also listens on these bridges, and no longer on any other. */
  listenOnBridges(bridges: Bridge[]): Promise<void> {
    this.bridges = bridges;
    const isLacking = (ip: string): boolean => !this.failure && !this.hosts.some((host) => covers(plainHost(host), ip));
    return this.onBridges.update(bridges.map(({ address }) => address).filter(isLacking), this.port, bridges);
  }

  /** Stops accepting for good. The component ends the connections that it was handed. */
  close(): void {
    for (const listener of this.listeners.splice(0)) listener.close();
    this.onBridges.close();
  }

  private describe(port: number): string {
    return `Port ${port} (${this.component}, ${this.spec.protocol})`;
  }

  private async findFreePort(): Promise<number | undefined> {
    const idle: Handler =
      'onDatagram' in this.spec ? { onDatagram: () => undefined } : { onConnection: (socket) => socket.destroy() };
    // Steps of ten keep 4317 and 4318 recognisable, and apart.
    for (let port = this.port + 10; port <= Math.min(this.port + 200, 65535); port += 10) {
      const bound = await bind(this.hosts, port, idle, this.options.objection).catch(() => undefined);
      if (!bound) continue;
      await Promise.all(bound.listeners.map(closed));
      return port;
    }
    return undefined;
  }
}
