/** Keeps track of a session's slices, by reading only the rows that are new. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { join, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { SOURCES } from '../rows/service-names';
import { greatest, keyIn, least, numbersSql, spanning } from './slices';
import type { Range, Reader, Slice } from './slices';
import { readTraceHashes, sharedHashes, TRACE_HASH } from './trace-hashes';

/** With more traces than this across the slices' borders, the session is read whole. */
const MOST_CROSSING_TRACES = 300_000;

export interface Layout {
  /** Oldest first. Fewer than two where the session is read whole. */
  slices: Slice[];
  /** Whether its spans came through several. */
  hasPipelines: boolean;
  /** The services whose names are shown with a namespace. */
  namesakes: string;
}

interface Extent {
  lastKey: bigint;
  times: Range;
  foreign: Set<string>;
  late?: { ids: Set<string>; keys: Range };
}

interface Tally extends Range {
  slice: number;
  firstKey: bigint;
  lastKey: bigint;
}

const TALLY = raw('min(key) AS "firstKey", max(key) AS "lastKey", min(time) AS first, max(time) AS last');

export class Survey {
  private newestKey = 0n;
  private readonly extents = new Map<number, Extent>();
  private readonly pipelines = new Set<string>();
  /** Of each slice but the newest. */
  private readonly hashes = new Map<number, Uint32Array>();
  private tracedUpTo = 0n;
  private crossingTraces = 0;

  constructor(
    private readonly database: Reader,
    private readonly sliceKeys: bigint,
  ) {}

  /** One call at a time. Logs from `replacedFrom` on are read again. A slice's revision counts its removals. */
  async update(revisionOf: (keys: Range) => number, replacedFrom?: bigint): Promise<Layout> {
    await this.readExtents(replacedFrom);
    const hasPipelines = this.pipelines.size > 1;
    if (this.extents.size > 1 && !this.isTangled) await this.followTraces();
    if (this.extents.size < 2 || this.isTangled) return { slices: [], hasPipelines, namesakes: '' };
    const slices = this.indexes.flatMap((index): Slice | [] => {
      const extent = this.extents.get(index);
      if (!extent) return [];
      const { lastKey, times, foreign, late } = extent;
      const version = [lastKey, late?.keys.last, revisionOf(this.keysOf(index))].join();
      return { index, keys: { ...this.keysOf(index), last: lastKey }, times, version, foreign, late };
    });
    const namesakes = await this.database.all(
      sql`SELECT DISTINCT sent_service FROM ${SOURCES} WHERE service <> sent_service ORDER BY 1`,
    );
    return { slices, hasPipelines, namesakes: JSON.stringify(namesakes) };
  }

  private get isTangled(): boolean {
    return this.crossingTraces > MOST_CROSSING_TRACES;
  }

  private get indexes(): number[] {
    return [...this.extents.keys()].sort((a, b) => a - b);
  }

  private keysOf(index: number): Range {
    const first = BigInt(index) * this.sliceKeys;
    return { first, last: least(first + this.sliceKeys - 1n, this.newestKey) };
  }

  private async readExtents(replacedFrom?: bigint): Promise<void> {
    const next = this.newestKey + 1n;
    const tally = (table: string, from: bigint): Sql => sql`
      SELECT ${table} AS owner, (key // ${this.sliceKeys})::INTEGER AS slice, source_id, ${TALLY}
      FROM ${raw(table)} WHERE key >= ${from} GROUP BY ALL`;
    const tallies = [tally('spans', next), tally('logs', least(next, replacedFrom ?? next)), tally('points', next)];
    const rows = await this.database.all<Tally & { pipeline: string | null }>(sql`
      SELECT slice, CASE WHEN owner = 'spans' THEN pipeline END AS pipeline,
        max("lastKey") AS "lastKey", min(first) AS first, max(last) AS last
      FROM (${join(tallies, ' UNION ALL ')}) JOIN sources ON id = source_id GROUP BY ALL`);
    for (const row of rows) {
      const known = this.extents.get(row.slice);
      const lastKey = greatest(known?.lastKey ?? 0n, row.lastKey);
      this.extents.set(row.slice, { foreign: new Set(), ...known, lastKey, times: spanning(known?.times, row) });
      this.newestKey = greatest(this.newestKey, lastKey);
      if (row.pipeline !== null) this.pipelines.add(row.pipeline);
    }
  }

  /** Finds the new spans that belong to an earlier slice. A hash that is shared by chance only costs a look. */
  private async followTraces(): Promise<void> {
    const suspects = new Set<number>();
    const involved = new Set<number>();
    const { indexes } = this;
    for (const index of indexes.filter((each) => !this.hashes.has(each))) {
      const keys = this.keysOf(index);
      const isSealed = index !== indexes.at(-1);
      const first = isSealed ? keys.first : greatest(keys.first, this.tracedUpTo + 1n);
      const fresh = await readTraceHashes(this.database, { ...keys, first });
      for (const [earlier, hashes] of this.hashes) {
        const shared = sharedHashes(fresh, hashes);
        for (const hash of shared) suspects.add(hash);
        if (shared.length > 0) involved.add(earlier).add(index);
        if (fresh.length > 10_000) await nextTurn();
      }
      if (suspects.size > MOST_CROSSING_TRACES) return void (this.crossingTraces = Infinity);
      if (isSealed) this.hashes.set(index, fresh);
    }
    if (suspects.size > 0) await this.readLateSpans(suspects, involved);
    this.tracedUpTo = this.newestKey;
  }

  private async readLateSpans(suspects: Set<number>, involved: Set<number>): Promise<void> {
    const tallies = [...involved].map(
      (index) => sql`
        SELECT trace_id, ${index} AS slice, ${TALLY} FROM spans
        WHERE ${keyIn(this.keysOf(index))} AND ${TRACE_HASH} IN (FROM suspects) GROUP BY trace_id`,
    );
    const rows = await this.database.all<Tally & { home: number; ids: string }>(sql`
      WITH suspects AS MATERIALIZED (SELECT hashed::UBIGINT FROM ${numbersSql(suspects)} AS listed(hashed))
      SELECT home, slice, string_agg(trace_id::VARCHAR) AS ids,
        min("firstKey") AS "firstKey", max("lastKey") AS "lastKey", min(first) AS first, max(last) AS last
      FROM (SELECT *, min(slice) OVER (PARTITION BY trace_id) AS home FROM (${join(tallies, ' UNION ALL ')}))
      WHERE home < slice GROUP BY ALL`);
    for (const row of rows) {
      const [home, host] = [this.extents.get(row.home), this.extents.get(row.slice)];
      if (!home || !host) continue;
      const keys = spanning(home.late?.keys, { first: row.firstKey, last: row.lastKey });
      // A layout that is in use shares the sets. It reads none of the keys that these ids are added for.
      home.late = { ids: home.late?.ids ?? new Set(), keys };
      home.times = spanning(home.times, row);
      for (const id of row.ids.split(',')) {
        if (!host.foreign.has(id)) this.crossingTraces++;
        host.foreign.add(id);
        home.late.ids.add(id);
      }
    }
  }
}
