/** Joins entries that are parts of one, such as the lines of a stack trace. */
import { z } from 'zod';
import { duration } from '../../../component/schema/schemas';
import { byteSize } from '../byte-size';
import { condition } from './conditions';
import { field, type Entry } from './fields';

/** An entry that never ends must not fill the memory. */
const MAX_HELD_BYTES = 64 * 1024 * 1024;

const count = z.int().nonnegative();

export const recombineSettings = z.strictObject({
  is_first_entry: condition.optional(),
  is_last_entry: condition.optional(),
  combine_field: field,
  combine_with: z.string().default('\n'),
  source_identifier: field.prefault('attributes["log.file.path"]'),
  overwrite_with: z.enum(['oldest', 'newest']).default('oldest'),
  force_flush_period: duration.prefault('5s'),
  max_batch_size: count.default(1000),
  max_unmatched_batch_size: count.default(100),
  max_sources: count.default(1000),
  max_log_size: byteSize.prefault(0),
});

export type RecombineSettings = z.output<typeof recombineSettings>;

interface Parts {
  base: Entry;
  text: string;
  bytes: number;
  count: number;
  hasMatched: boolean;
  startedAtMs: number;
}

export class Recombiner {
  /** By source, the oldest first. */
  private readonly held = new Map<string, Parts>();

  constructor(
    private readonly settings: RecombineSettings,
    private readonly emit: (entry: Entry) => void,
  ) {}

  add(entry: Entry): void {
    const { is_first_entry: isFirst, is_last_entry: isLast, source_identifier, max_sources } = this.settings;
    const matches = (isFirst ?? isLast)?.(entry) ?? false;
    const named = source_identifier.get(entry);
    const source = typeof named === 'string' ? named : '';
    if (matches && isFirst) this.release(source);
    if (!this.held.has(source) && this.held.size >= max_sources) this.flush(true);
    const parts = this.join(source, entry, matches);
    if ((matches && isLast) || this.isFull(parts)) this.release(source);
  }

  /** Hands on what has waited for `force_flush_period`, or all. */
  flush(isAll: boolean): void {
    const dueMs = performance.now() - this.settings.force_flush_period;
    for (const [source, { startedAtMs }] of this.held) if (isAll || startedAtMs <= dueMs) this.release(source);
  }

  private join(source: string, entry: Entry, matches: boolean): Parts {
    const { combine_field, combine_with, overwrite_with } = this.settings;
    let parts = this.held.get(source);
    parts ??= { base: entry, text: '', bytes: 0, count: 0, hasMatched: false, startedAtMs: performance.now() };
    this.held.set(source, parts);
    if (overwrite_with === 'newest') parts.base = entry;
    parts.count++;
    parts.hasMatched ||= matches;
    const text = combine_field.get(entry);
    if (typeof text !== 'string') return parts;
    const addition = parts.text === '' ? text : combine_with + text;
    parts.text += addition;
    parts.bytes += Buffer.byteLength(addition);
    return parts;
  }

  private isFull({ bytes, count, hasMatched }: Parts): boolean {
    const { max_log_size, max_batch_size, max_unmatched_batch_size } = this.settings;
    if (bytes > (max_log_size || MAX_HELD_BYTES) || count >= (max_batch_size || Infinity)) return true;
    return !hasMatched && count >= (max_unmatched_batch_size || Infinity);
  }

  private release(source: string): void {
    const parts = this.held.get(source);
    if (!parts) return;
    this.held.delete(source);
    this.settings.combine_field.set(parts.base, parts.text);
    this.emit(parts.base);
  }
}

export function checkRecombine(settings: RecombineSettings): RecombineSettings {
  const { is_first_entry, is_last_entry, combine_field } = settings;
  if (!is_first_entry === !is_last_entry) throw new Error('takes either is_first_entry or is_last_entry');
  if (combine_field.isRoot && combine_field.root !== 'body') throw new Error('combine_field must hold text');
  return settings;
}
