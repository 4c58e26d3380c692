import { defineReceiver } from '../../component/contract';
import { scraping } from '../scraping';
import { jobsOf, prometheusReceiverConfig } from './config';
import { PageClient } from './page-client';
import { TargetScraper } from './target-scraper';
import { targetsOf } from './targets';

/** Scrapes static targets. */
export const prometheusReceiver = defineReceiver({
  type: 'prometheus',
  signals: ['metrics'],
  config: prometheusReceiverConfig,
  create(config, context) {
    const jobs = jobsOf(config).map((job) => ({ job, client: new PageClient(job), targets: targetsOf(job) }));
    const used = jobs.filter(({ targets }) => targets.length > 0);
    if (used.length === 0) context.logger.warn('has no static target to scrape');
    const loops = scraping(
      context,
      used.flatMap(({ job, client, targets }) =>
        targets.map((target) => new TargetScraper(config, job, target, client)),
      ),
    );
    return {
      async start() {
        for (const { client } of used) await client.start();
        await loops.start();
      },
      async shutdown() {
        await loops.shutdown();
        await Promise.all(used.map(({ client }) => client.shutdown()));
      },
    };
  },
});
