import type { ComponentContext, Definition, Lifecycle, ListeningContext } from '../component/contract';
import type { Objection } from '../component/endpoints/bind';
import { Endpoint } from '../component/endpoints/endpoint';
import { startComponent, stopQuietly } from '../component/lifecycle';
import type { Configured } from '../config/model';

interface Running<Instance> {
  instance: Instance;
  context: ComponentContext;
  fingerprint: string;
  endpoints: Endpoint[];
}

type Wanted<Context, Instance> = Configured<Definition<Context, Instance>>;

/** The receivers, exporters or extensions of a collector: one instance an id, kept across reloads while unchanged. */
export class SharedComponents<Context, Instance extends Lifecycle> {
  private readonly running = new Map<string, Running<Instance>>();

  constructor(
    private readonly baseContext: (id: string) => ComponentContext,
    private readonly extendContext: (context: ListeningContext) => Context,
    private readonly objectionFor?: (id: string) => Objection,
  ) {}

  get(id: string): Instance | undefined {
    return this.running.get(id)?.instance;
  }

  get instances(): Instance[] {
    return [...this.running.values()].map(({ instance }) => instance);
  }

  get endpoints(): Endpoint[] {
    return [...this.running.values()].flatMap(({ endpoints }) => endpoints);
  }

  async startMissing(wanted: Wanted<Context, Instance>[]): Promise<void> {
    for (const { id, definition, config, fingerprint, moreHosts } of wanted) {
      if (this.running.has(id)) continue;
      const context = this.baseContext(id);
      const endpoints: Endpoint[] = [];
      const listen: ListeningContext['listen'] = async (spec, isOptional) => {
        const endpoint = new Endpoint(id, spec, { moreHosts, objection: this.objectionFor?.(id) });
        endpoints.push(endpoint);
        await endpoint.open();
        if (isOptional && endpoint.failure) endpoints.splice(endpoints.indexOf(endpoint), 1);
        return endpoint;
      };
      const instance = definition.create(config, this.extendContext({ ...context, listen }));
      this.running.set(id, { instance, context, fingerprint, endpoints });
      await startComponent(id, instance);
    }
  }

  /** Stops those that are not wanted, or are wanted with another config. */
  async stopOthers(wanted: Wanted<Context, Instance>[]): Promise<void> {
    const outdated = [...this.running].filter(
      ([id, { fingerprint }]) => !wanted.some((each) => each.id === id && each.fingerprint === fingerprint),
    );
    await Promise.all(
      outdated.map(async ([id, { instance, context, endpoints }]) => {
        for (const endpoint of endpoints) endpoint.close();
        await stopQuietly(context.logger, () => instance.shutdown?.());
        this.running.delete(id);
      }),
    );
  }
}
