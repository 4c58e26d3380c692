import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Low } from 'lowdb';
import { z } from 'zod';
import { FORMAT_VERSION } from '../database/schema';
import type { Fields } from './damaged-json';
import { openJsonFile } from './json-file';
import { storedAlert } from './schemas/alert-rules';
import { modelPrice } from './schemas/model-prices';
import { pinnedChart } from './schemas/pinned-charts';
import { pinnedGrouping } from './schemas/pinned-groupings';
import { editor, pathPrefix, theme } from './schemas/preferences';
import { noiseFilter, savedSearch } from './schemas/searches';
import { recoveredName, timeInId } from './session-ids';

const DEFAULT_CAP_MB = 2000;

const counts = z.object({ spans: z.number(), logs: z.number(), metricPoints: z.number() });

const sessionEntry = z.looseObject({
  id: z.string().regex(/^[\w-]+$/),
  name: z.string().optional(),
  origin: z.enum(['capture', 'import']),
  createdAtMs: z.number(),
  /** Saved when the session closes, so absent after a crash. */
  counts: counts.optional(),
});

const processorSwitch = z.looseObject({
  /** Which config the choice belongs to: its `--config` values, or '' for the default. */
  config: z.string(),
  pipeline: z.string(),
  processor: z.string(),
  enabled: z.boolean(),
});

const settingsSchema = z.looseObject({
  version: z.number().default(FORMAT_VERSION),
  sessions: z.array(sessionEntry).default([]),
  sizeCapMb: z.number().positive().default(DEFAULT_CAP_MB),
  switches: z.array(processorSwitch).default([]),
  /** The user's edit of the default config. In doubt it is a rehearsal, which sends nothing anywhere. */
  configEdit: z
    .object({ text: z.string(), rehearse: z.boolean().default(true), select: z.string().optional() })
    .optional(),
  /** Whether receivers also listen on container bridges. */
  listensOnBridges: z.boolean().optional(),
  pinnedCharts: z.array(pinnedChart).default([]),
  pinnedGroupings: z.array(pinnedGrouping).default([]),
  modelPrices: z.array(modelPrice).optional(),
  alerts: z.array(storedAlert).default([]),
  savedSearches: z.array(savedSearch).default([]),
  noiseFilters: z.array(noiseFilter).default([]),
  /** By id. */
  mutedFindings: z.array(z.string()).default([]),
  theme: theme.optional(),
  editor: editor.optional(),
  /** The only folders that source is read from, the last added first. */
  sourceFolders: z.array(z.string()).optional(),
  pathPrefixes: z.array(pathPrefix).optional(),
});

export type SessionEntry = z.output<typeof sessionEntry>;
export type Settings = Low<z.output<typeof settingsSchema>>;

/** A session outlives any bad field but its id, and the damage never leaves it to the size cap. */
function mendSession(entry: Fields, [list, , field, ...deeper]: PropertyKey[]): void {
  if (list !== 'sessions' || deeper.length > 0 || typeof entry.id !== 'string') return;
  if (field === 'createdAtMs') entry.createdAtMs = timeInId(entry.id) ?? Date.now();
  if (field === 'origin') entry.origin = 'capture';
  if (field === 'origin' || field === 'name') entry.name ??= recoveredName(entry.id);
}

/** In place of a bad cap, which may have stood for far more than the default: a typo must not remove sessions. */
function capWithRoomFor(folder: string): number {
  const sizeOf = (file: string): number => statSync(join(folder, file), { throwIfNoEntry: false })?.size ?? 0;
  const bytes = (existsSync(folder) ? readdirSync(folder) : []).reduce((sum, file) => sum + sizeOf(file), 0);
  return Math.max(DEFAULT_CAP_MB, (Math.ceil(bytes / 1e9) + 1) * 1000);
}

export function settingsPath(dataDir: string): string {
  return join(dataDir, 'settings.json');
}

export function openSettings(dataDir: string, warn: (message: string) => void): Promise<Settings> {
  const mend = (owner: Fields, path: PropertyKey[]): void => {
    if (path[0] === 'sizeCapMb') owner.sizeCapMb = capWithRoomFor(join(dataDir, 'sessions'));
    else mendSession(owner, path);
  };
  return openJsonFile(settingsPath(dataDir), { schema: settingsSchema, mend }, warn);
}
