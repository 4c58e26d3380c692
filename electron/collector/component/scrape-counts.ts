export interface ScrapeCount {
  /** A scraper of a receiver, such as `cpu`, or a Prometheus job. */
  scraper: string;
  scraped: number;
  errored: number;
}

/** The metric points that each receiver's scrapers have read, and failed to read, since the start. */
export class ScrapeCounts {
  private readonly totals = new Map<string, ScrapeCount & { receiver: string }>();

  add(receiver: string, { scraper, scraped, errored }: ScrapeCount): void {
    const key = JSON.stringify([receiver, scraper]);
    const known = this.totals.get(key) ?? { scraped: 0, errored: 0 };
    this.totals.set(key, { receiver, scraper, scraped: known.scraped + scraped, errored: known.errored + errored });
  }

  list(): (ScrapeCount & { receiver: string })[] {
    return [...this.totals.values()];
  }
}
