/** From a job's `static_configs`, through its `relabel_configs`, to what is scraped. */
import { setLabel, type Labels } from '../../../formats/prometheus/samples';
import { messageOf } from '../../../shared/errors';
import { parsePrometheusDuration, type Job } from './config';
import { relabel } from './relabel';

const DEFAULT_INTERVAL_MS = 60_000;
const DEFAULT_TIMEOUT_MS = 10_000;
const PARAM_PREFIX = '__param_';

export interface Target {
  url: URL;
  /** What each of its samples is given. */
  labels: Labels;
  intervalMs: number;
  timeoutMs: number;
}

/** Throws on one that can't be scraped. */
export function targetsOf(job: Job): Target[] {
  const all = job.static_configs.flatMap(({ targets, labels: own }) =>
    targets.flatMap((address) => {
      const labels = startingLabels(job, address, own);
      try {
        return relabel(labels, job.relabel_configs) ? toTarget(job, labels) : [];
      } catch (cause) {
        throw new Error(`the job "${job.job_name}": ${messageOf(cause)}`, { cause });
      }
    }),
  );
  return [...new Map(all.map((target) => [JSON.stringify([target.url, ...target.labels]), target])).values()];
}

function startingLabels(job: Job, address: string, own: Record<string, string>): Labels {
  const labels: Labels = new Map();
  const params = Object.entries(job.params).map(([name, [first = '']]) => [PARAM_PREFIX + name, first] as const);
  const standard = {
    job: job.job_name,
    __scheme__: job.scheme,
    __metrics_path__: job.metrics_path,
    __scrape_interval__: job.scrape_interval ? `${job.scrape_interval}ms` : '',
    __scrape_timeout__: job.scrape_timeout ? `${job.scrape_timeout}ms` : '',
  };
  for (const [name, value] of [...Object.entries(standard), ...params, ...Object.entries(own)]) {
    setLabel(labels, name, value);
  }
  return labels.set('__address__', address);
}

function toTarget(job: Job, all: Labels): Target {
  const period = (name: string): number => parsePrometheusDuration(all.get(name) ?? '0');
  const intervalMs = period('__scrape_interval__') || DEFAULT_INTERVAL_MS;
  const timeoutMs = Math.min(period('__scrape_timeout__') || DEFAULT_TIMEOUT_MS, intervalMs);
  const labels = new Map([...all].filter(([name]) => !name.startsWith('__')));
  if (!labels.has('instance')) labels.set('instance', all.get('__address__') ?? '');
  return { url: urlOf(job, all), labels, intervalMs, timeoutMs };
}

function urlOf(job: Job, labels: Labels): URL {
  const address = labels.get('__address__') ?? '';
  const origin = `${labels.get('__scheme__')}://${address}`;
  if (!/^https?:\/\/[^/\\?#@]+$/.test(origin) || !URL.canParse(origin)) {
    const shown = address.replace(/.*@/s, '…@');
    throw new Error(`the target "${shown}" is not a host and port such as localhost:9090; a path goes in metrics_path`);
  }
  const url = new URL(origin);
  url.pathname = labels.get('__metrics_path__') ?? '';
  for (const [label, value] of labels) {
    if (!label.startsWith(PARAM_PREFIX)) continue;
    const name = label.slice(PARAM_PREFIX.length);
    const others = Object.hasOwn(job.params, name) ? (job.params[name] ?? []).slice(1) : [];
    for (const each of [value, ...others]) url.searchParams.append(name, each);
  }
  return url;
}
