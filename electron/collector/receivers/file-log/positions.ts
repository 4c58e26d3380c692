import { z } from 'zod';
import type { Storage } from '../../component/storage';
import type { Position } from './tailed-file';

const KEY = 'positions';
const count = z.int().nonnegative();
const stored = z.array(z.object({ id: z.string(), head: z.base64(), offset: count, records: count }));

/** Keeps positions across restarts. */
export class PositionStore {
  private saved = '';

  constructor(private readonly storage: Storage) {}

  /** Undefined on the first run. Throws if what is stored is damaged. */
  async load(): Promise<Position[] | undefined> {
    const bytes = await this.storage.get(KEY);
    if (!bytes) return undefined;
    const positions = stored.parse(JSON.parse(Buffer.from(bytes).toString()));
    return positions.map((position) => ({ ...position, head: Buffer.from(position.head, 'base64') }));
  }

  async save(positions: Position[]): Promise<void> {
    const text = JSON.stringify(positions.map((position) => ({ ...position, head: position.head.toString('base64') })));
    if (text !== this.saved) await this.storage.set(KEY, Buffer.from(text));
    this.saved = text;
  }
}
