import { setAttribute } from '../../../otlp/attributes';
import { filterItems } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import type { Batch, Client, LogRecord, Resource, ResourceGroup, Scope } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { Outbox } from '../../component/batches/outbox';
import { clockOf, every, nanosOn } from '../../component/clock';
import type { CancelTimer, Clock } from '../../component/clock';
import { defineProcessor } from '../../component/contract';
import type { Processor, ProcessorContext } from '../../component/contract';
import { attributesIdentity, scopeIdentity } from '../../component/identity';
import { ErrorPolicy } from '../../component/ottl';
import type { Condition } from '../../component/ottl';
import { watched } from '../../component/rules';
import { unlessEmpty } from '../helpers';
import { logDedupConfig } from './config';
import type { LogDedupConfig } from './config';
import { logIdentity, removeField } from './fields';

/** With more different records than this, an interval ends early. */
const MAX_HELD = 50_000;

/** A resource and a scope, which the records under them share. */
interface Source {
  resourceKey: string;
  resource: Resource;
  scope: Scope;
  counted: Map<string, Counted>;
}

interface Counted {
  first: LogRecord;
  count: number;
  firstSeenMs: number;
  lastSeenMs: number;
}

/** What is held for one combination of metadata values. */
interface Shard {
  client: Client | undefined;
  sources: Map<string, Source>;
}

class Deduplicator implements Processor {
  private readonly shards = new Map<string, Shard>();
  private held = 0;
  private cancelTimer: CancelTimer | undefined;
  private readonly conditions: Condition[];
  private readonly errors: ErrorPolicy;
  private readonly outbox: Outbox;
  private readonly clock: Clock;

  constructor(
    private readonly settings: LogDedupConfig,
    private readonly context: ProcessorContext,
  ) {
    this.conditions = watched(context, 'condition', settings.conditions);
    this.errors = new ErrorPolicy('ignore', context.logger);
    this.outbox = new Outbox(context);
    this.clock = clockOf(context);
  }

  start(): void {
    this.cancelTimer = every(this.clock, this.settings.interval, () => this.release());
  }

  async process(batch: Batch): Promise<Batch | undefined> {
    if (batch.signal !== 'logs') return batch;
    this.outbox.admit();
    const sources = new Map<Scope, Source>();
    const resources = filterItems(batch.resources, (log, resource, scope) => {
      if (this.conditions.length > 0 && !this.errors.firstMatch(this.conditions, { resource, scope, log })) return true;
      const source = sources.get(scope) ?? sourceIn(this.shardFor(batch.client), resource, scope);
      sources.set(scope, source);
      this.count(log, source);
      return false;
    });
    if (this.held >= MAX_HELD) this.release();
    await this.outbox.room();
    return unlessEmpty({ ...batch, resources });
  }

  mayRefuse(): boolean {
    return this.outbox.overflow !== undefined;
  }

  heldItems(): number {
    return this.held + this.outbox.heldItems;
  }

  flush(): Promise<void> {
    this.release();
    return this.outbox.flush();
  }

  shutdown(): Promise<void> {
    this.cancelTimer?.();
    this.release();
    return this.outbox.close();
  }

  private count(log: LogRecord, { counted }: Source): void {
    for (const path of this.settings.exclude_fields) removeField(log, path);
    const key = logIdentity(log, this.settings.include_fields);
    const [known, now] = [counted.get(key), this.clock.now()];
    if (known) {
      known.count++;
      known.lastSeenMs = now;
      this.context.explain(log, `a duplicate, counted in the first record's ${this.settings.log_count_attribute}`);
    } else {
      counted.set(key, { first: log, count: 1, firstSeenMs: now, lastSeenMs: now });
      this.held++;
    }
  }

  private shardFor(sender: Client | undefined): Shard {
    const { metadata_keys: keys, metadata_cardinality_limit: limit } = this.settings;
    const metadata = keys.map((key) => [key, sender?.metadata.get(key) ?? []] as const);
    const id = JSON.stringify(metadata);
    const known = this.shards.get(id);
    if (known) return known;
    if (limit > 0 && this.shards.size >= limit) {
      throw new Error(`more than ${limit} combinations of ${keys.join(', ')}: raise metadata_cardinality_limit`);
    }
    const shard: Shard = {
      client: keys.length > 0 ? { address: '', metadata: new Map(metadata) } : undefined,
      sources: new Map(),
    };
    this.shards.set(id, shard);
    return shard;
  }

  private release(): void {
    const shards = [...this.shards.values()];
    this.shards.clear();
    this.held = 0;
    for (const { client, sources } of shards) {
      const byResource = groupBy(sources.values(), ({ resourceKey }) => resourceKey);
      this.outbox.send({
        signal: 'logs',
        client,
        resources: [...byResource.values()].map((each) => this.groupOf(each)),
      });
    }
  }

  private groupOf(sources: [Source, ...Source[]]): ResourceGroup<LogRecord> {
    const scopes = sources.map(({ scope, counted }) => ({
      scope,
      schemaUrl: '',
      items: [...counted.values()].map((each) => this.summarize(each)),
    }));
    return { resource: sources[0].resource, schemaUrl: '', scopes };
  }

  private summarize({ first: log, count, firstSeenMs, lastSeenMs }: Counted): LogRecord {
    log.time = nanosOn(this.clock);
    log.observedTime = BigInt(Math.floor(firstSeenMs)) * 1_000_000n;
    setAttribute(log.attributes, this.settings.log_count_attribute, BigInt(count));
    setAttribute(log.attributes, 'first_observed_timestamp', this.timeText(firstSeenMs));
    setAttribute(log.attributes, 'last_observed_timestamp', this.timeText(lastSeenMs));
    return log;
  }

  /** RFC 3339, to the second. */
  private timeText(epochMs: number): string {
    const offsetMs = this.settings.timezone.offsetAt(epochMs) * 1000;
    const zone =
      offsetMs === 0 ? 'Z' : (offsetMs < 0 ? '-' : '+') + new Date(Math.abs(offsetMs)).toISOString().slice(11, 16);
    return new Date(epochMs + offsetMs).toISOString().slice(0, 19) + zone;
  }
}

/** The resource and scope are copied, since the records that pass at once take them along. */
function sourceIn({ sources }: Shard, resource: Resource, scope: Scope): Source {
  const resourceKey = attributesIdentity(resource.attributes);
  const key = resourceKey + scopeIdentity(scope);
  const source = sources.get(key) ?? {
    resourceKey,
    ...deepCopy({ resource, scope }),
    counted: new Map<string, Counted>(),
  };
  sources.set(key, source);
  return source;
}

/** Sends one log record, with a count, for all that are alike in an interval. */
export const logDedupProcessor = defineProcessor({
  type: 'log_dedup',
  signals: ['logs'],
  dependsOnTiming: true,
  config: logDedupConfig,
  create: (settings, context) => new Deduplicator(settings, context),
});
