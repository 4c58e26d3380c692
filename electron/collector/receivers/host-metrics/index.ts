import { z } from 'zod';
import { defineReceiver } from '../../component/contract';
import { noEffect, optionalSection } from '../../component/schema/schemas';
import { scheduleFields, scraping } from '../scraping';
import { cpuConfig, cpuScraper, loadConfig, loadScraper } from './cpu';
import { diskConfig, diskScraper } from './disk';
import { filesystemConfig, filesystemScraper } from './filesystem';
import { memoryConfig, memoryScraper } from './memory';
import { networkConfig, networkScraper } from './network';

const lacking = noEffect('has no effect: Spanlight has the cpu, memory, load, disk, filesystem and network scrapers');

const hostMetricsConfig = z.strictObject({
  ...scheduleFields,
  scrapers: z.strictObject({
    cpu: optionalSection(cpuConfig),
    memory: optionalSection(memoryConfig),
    load: optionalSection(loadConfig),
    disk: optionalSection(diskConfig),
    filesystem: optionalSection(filesystemConfig),
    network: optionalSection(networkConfig),
    nfs: lacking,
    paging: lacking,
    process: lacking,
    processes: lacking,
    system: lacking,
  }),
  root_path: noEffect('has no effect: Spanlight measures the machine as it sees it'),
  metadata_collection_interval: noEffect(),
});

/** Measures the machine that Spanlight runs on. */
export const hostMetricsReceiver = defineReceiver({
  type: 'host_metrics',
  signals: ['metrics'],
  config: hostMetricsConfig,
  create({ scrapers: { cpu, memory, load, disk, filesystem, network }, ...schedule }, context) {
    const all = {
      cpu: cpu && cpuScraper(cpu),
      memory: memory && memoryScraper(memory),
      load: load && loadScraper(load),
      disk: disk && diskScraper(disk),
      filesystem: filesystem && filesystemScraper(filesystem),
      network: network && networkScraper(network),
    };
    const scrapers = Object.entries(all).flatMap(([name, scrape]) => {
      const fix = `If this machine can't give these metrics, remove "${name}" from the receiver's scrapers.`;
      return scrape ? { name, source: `this machine's ${name}`, fix, schedule, scrape } : [];
    });
    if (scrapers.length === 0) context.logger.warn('has no scraper to run');
    return scraping(context, scrapers);
  },
});
