import { html } from 'hono/html';
import { countItems } from '../../../otlp/batch';
import { messageOf } from '../../../shared/errors';
import type { Interceptor } from '../../component/probes';
import { spanNameOf } from '../../component/telemetry/naming';
import { table, type Markup } from './html';

interface Sample {
  start: Date;
  items: number;
  pipeline?: string;
  durationMs?: number;
  error?: string;
}

/** A column of the summary: how many there were, and the latest few. */
interface Bucket {
  count: number;
  samples: Sample[];
}

const LATENCIES = {
  '≥0': 0,
  '≥10µs': 0.01,
  '≥100µs': 0.1,
  '≥1ms': 1,
  '≥10ms': 10,
  '≥100ms': 100,
  '≥1s': 1e3,
  '≥10s': 1e4,
  '≥100s': 1e5,
};
const COLUMNS = ['running', ...Object.keys(LATENCIES), 'errors'];
const SAMPLES_KEPT = 10;

/** Sorts the operations of the pipelines by name and by how long they took. */
export class Tracez {
  private readonly byName = new Map<string, Map<string, Bucket>>();

  readonly intercept: Interceptor = async (operation, work) => {
    const name = spanNameOf(operation);
    const sample: Sample = { start: new Date(), items: countItems(operation.batch), pipeline: operation.pipeline };
    const running = this.add(name, 'running', sample);
    const startedAt = performance.now();
    try {
      return await work();
    } catch (error) {
      sample.error = messageOf(error);
      throw error;
    } finally {
      const durationMs = performance.now() - startedAt;
      running.count--;
      running.samples = running.samples.filter((each) => each !== sample);
      const [latency = '≥0'] = Object.entries(LATENCIES).findLast(([, least]) => durationMs >= least) ?? [];
      this.add(name, sample.error === undefined ? latency : 'errors', { ...sample, durationMs });
    }
  };

  render(query: URLSearchParams): Markup[] {
    const rows = [...this.byName].map(([name, buckets]) => [
      name,
      ...COLUMNS.map((column) => {
        const count = buckets.get(column)?.count ?? 0;
        return count && html`<a href="?${new URLSearchParams({ name, column }).toString()}">${count}</a>`;
      }),
    ]);
    const summary = table(['Span', ...COLUMNS], rows);
    const bucket = this.byName.get(query.get('name') ?? '')?.get(query.get('column') ?? '');
    if (!bucket) return [summary];
    const samples = bucket.samples.map((each) => [
      each.start.toISOString(),
      each.durationMs?.toFixed(3) ?? '',
      each.items,
      each.pipeline ?? '',
      each.error ?? '',
    ]);
    return [
      summary,
      html`<h2>${query.get('name')}: ${query.get('column')}</h2>`,
      table(['Start', 'ms', 'Items', 'Pipeline', 'Error'], samples),
    ];
  }

  private add(name: string, column: string, sample: Sample): Bucket {
    const buckets = this.byName.get(name) ?? new Map<string, Bucket>();
    const bucket = buckets.get(column) ?? { count: 0, samples: [] };
    this.byName.set(name, buckets.set(column, bucket));
    bucket.count++;
    bucket.samples = [sample, ...bucket.samples].slice(0, SAMPLES_KEPT);
    return bucket;
  }
}
