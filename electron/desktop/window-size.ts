import { join } from 'node:path';
import { JSONFileSync } from 'lowdb/node';
import { z } from 'zod';
import { prepareWrite, readJson } from '../store/settings/damaged-json';

const windowSize = z.object({
  width: z.int().default(1440),
  height: z.int().default(900),
  isMaximized: z.boolean().default(false),
});
export type WindowSize = z.infer<typeof windowSize>;

export const SMALLEST = { width: 720, height: 480 };
const FORMAT = { schema: windowSize };

/** Apart from settings.json, which the engine's thread owns. */
const pathIn = (dataDir: string): string => join(dataDir, 'window.json');

function storedSize(dataDir: string): WindowSize {
  try {
    const { data, damage } = readJson(pathIn(dataDir), FORMAT);
    if (damage) console.error(damage.warning);
    return data;
  } catch (error) {
    console.error(`The window's size was not read: ${String(error)}`);
    return windowSize.parse({});
  }
}

/** The size to open at: as last time, but no larger than today's screen. */
export function recallSize(dataDir: string, screen: { width: number; height: number }): WindowSize {
  const stored = storedSize(dataDir);
  const fit = (side: 'width' | 'height'): number => Math.max(SMALLEST[side], Math.min(stored[side], screen[side]));
  return { ...stored, width: fit('width'), height: fit('height') };
}

export function rememberSize(dataDir: string, size: WindowSize): void {
  try {
    prepareWrite(pathIn(dataDir), FORMAT);
    new JSONFileSync(pathIn(dataDir)).write(size);
  } catch (error) {
    // A full disk must not keep the window from closing.
    console.error(`The window's size was not saved: ${String(error)}`);
  }
}
