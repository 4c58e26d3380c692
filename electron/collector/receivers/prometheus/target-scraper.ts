import { parseExposition, timeFromMs } from '../../../formats/prometheus/parse';
import { NANOS_PER_MS, Rejections } from '../../../formats/prometheus/samples';
import { staleMarker, toPoints, type ScrapedPoint } from '../../../formats/prometheus/to-points';
import { newNumberPoint } from '../../../otlp/create';
import type { Metric, ResourceGroup } from '../../../otlp/model';
import type { Scraped, Scraper } from '../scraping';
import type { Job, ReceiverConfig } from './config';
import type { PageClient } from './page-client';
import { toResources } from './resources';
import { addExternalLabels, labelSamples } from './sample-labels';
import type { Target } from './targets';

/** Scrapes one target, and remembers its series so as to mark those that go away. */
export class TargetScraper implements Scraper {
  readonly fix = "Check that the target is running and serves metrics there, and the job's settings.";
  readonly transport = 'http';
  readonly name: string;
  readonly source: string;
  readonly schedule: Scraper['schedule'];
  private known = new Map<string, ScrapedPoint>();
  /** Kept through a failure, so that the resource stays the same. */
  private targetInfo: ScrapedPoint[] = [];
  private startedAtMs = 0;
  private isUnderWay = false;

  constructor(
    private readonly config: ReceiverConfig,
    private readonly job: Job,
    private readonly target: Target,
    private readonly client: PageClient,
  ) {
    this.name = job.job_name;
    this.source = target.url.origin + target.url.pathname;
    this.schedule = { collection_interval: target.intervalMs, timeout: target.timeoutMs, initial_delay: 0 };
  }

  async scrape(abort: AbortSignal): Promise<Scraped> {
    const { job, target } = this;
    this.startedAtMs = Date.now();
    this.isUnderWay = true;
    const { text, isOpenMetrics } = await this.client.fetch(target, abort);
    abort.throwIfAborted();
    const errors = new Rejections();
    const { samples: all, metadata } = parseExposition(text, isOpenMetrics, errors);
    if (!job.honor_timestamps) for (const sample of all) sample.time = undefined;
    const samples = labelSamples(all, job, target.labels, errors);
    const points = toPoints({ samples, metadata }, this.time, errors);
    if (this.config.use_start_time_metric) this.applyStartTime(points);
    this.targetInfo = points.filter(({ name }) => name === 'target_info');
    return { resources: this.conclude(points, { up: 1, scraped: all.length, kept: samples.length }), errors };
  }

  afterFailure(): ResourceGroup<Metric>[] {
    // A turn can fail before its scrape starts, while the one before still hangs.
    if (!this.isUnderWay) this.startedAtMs = Date.now();
    return this.conclude(this.targetInfo, { up: 0, scraped: 0, kept: 0 });
  }

  private get time(): bigint {
    return BigInt(this.startedAtMs) * NANOS_PER_MS;
  }

  private applyStartTime(points: ScrapedPoint[]): void {
    const found = points.find(({ name }) => this.config.start_time_metric_regex.test(name))?.point;
    const startTime = found && 'value' in found ? timeFromMs(Number(found.value) * 1000) : undefined;
    for (const { family, point } of points) {
      if (family.type !== 'gauge' && family.type !== 'unknown') point.startTime ||= startTime ?? 0n;
    }
  }

  private conclude(
    points: ScrapedPoint[],
    outcome: Record<'up' | 'scraped' | 'kept', number>,
  ): ResourceGroup<Metric>[] {
    this.isUnderWay = false;
    const previous = this.known;
    this.known = new Map(points.map((series) => [series.key, series]));
    const isGone = ({ key, name, hasOwnTime }: ScrapedPoint): boolean =>
      !this.known.has(key) && name !== 'target_info' && (!hasOwnTime || this.job.track_timestamps_staleness);
    const stale = [...previous.values()].filter(isGone).map((series) => staleMarker(series, this.time));
    const added = points.filter(({ key }) => !previous.has(key)).length;
    const report = [
      this.gauge('up', outcome.up, 'Whether the scrape succeeded'),
      this.gauge(
        'scrape_duration_seconds',
        (Date.now() - this.startedAtMs) / 1000,
        'How long the scrape took',
        'seconds',
      ),
      this.gauge('scrape_samples_scraped', outcome.scraped, 'Samples on the page'),
      this.gauge('scrape_samples_post_metric_relabeling', outcome.kept, 'Samples that relabelling kept'),
      this.gauge('scrape_series_added', added, 'Series that the scrape before did not have'),
    ];
    return toResources([...points, ...stale, ...report], this.target, this.config.trim_metric_suffixes);
  }

  private gauge(name: string, value: number, help: string, unit = ''): ScrapedPoint {
    const labels = addExternalLabels(new Map(this.target.labels), this.job);
    const point = { ...newNumberPoint(), time: this.time, value };
    return { key: name, name, family: { type: 'gauge', help, unit }, labels, point, hasOwnTime: false };
  }
}
