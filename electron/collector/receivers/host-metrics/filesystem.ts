import { statfs } from 'node:fs/promises';
import { z } from 'zod';
import { noEffect } from '../../component/schema/schemas';
import { hostScraper, metricSwitches, nameFilter, passes, systemInformation } from './scraper';
import type { HostScrape, MetricTable } from './scraper';

const FILESYSTEM = {
  'system.filesystem.usage': ['level', 'By', 'Space in each state'],
  'system.filesystem.inodes.usage': ['level', '{inodes}', 'Inodes in each state'],
  'system.filesystem.utilization': ['gauge', '1', 'Share of the usable space that is used', 'off'],
} satisfies MetricTable<string>;

export const filesystemConfig = z.strictObject({
  metrics: metricSwitches(FILESYSTEM),
  include_devices: nameFilter('devices'),
  exclude_devices: nameFilter('devices'),
  include_fs_types: nameFilter('fs_types'),
  exclude_fs_types: nameFilter('fs_types'),
  include_mount_points: nameFilter('mount_points'),
  exclude_mount_points: nameFilter('mount_points'),
  include_virtual_filesystems: noEffect(),
});

export function filesystemScraper(config: z.output<typeof filesystemConfig>): HostScrape {
  return hostScraper('filesystem', FILESYSTEM, config.metrics, async (recorder) => {
    for (const { fs, type, mount, rw, size, used, available } of await (await systemInformation()).fsSize()) {
      const isWanted =
        passes(fs, config.include_devices, config.exclude_devices) &&
        passes(type, config.include_fs_types, config.exclude_fs_types) &&
        passes(mount, config.include_mount_points, config.exclude_mount_points);
      if (!isWanted) continue;
      const place = { device: fs, mode: rw === null ? 'unknown' : rw ? 'rw' : 'ro', mountpoint: mount, type };
      for (const [state, bytes] of Object.entries({ used, free: available, reserved: size - used - available })) {
        recorder.record('system.filesystem.usage', bytes, { ...place, state });
      }
      recorder.record('system.filesystem.utilization', used / (used + available), place);
      if (process.platform === 'win32' || !recorder.wants('system.filesystem.inodes.usage')) continue;
      const inodes = await statfs(mount).catch((error) => recorder.fail(error));
      if (!inodes) continue;
      recorder.record('system.filesystem.inodes.usage', inodes.files - inodes.ffree, { ...place, state: 'used' });
      recorder.record('system.filesystem.inodes.usage', inodes.ffree, { ...place, state: 'free' });
    }
  });
}
