/**
 * Makes a refresh cost what has arrived. A query is stated as rows for one slice of the session, and a merge of such
 * rows. Those of the older slices are remembered until late spans or a removal touch them.
 */
import type { Database } from '../database/database';
import { join, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';
import { oneCopyEach } from '../search/distinct-spans';
import type { Search } from '../search/filter';
import { withLinkedTraces } from './linked-traces';
import type { PartialResults } from './partial-results';
import { greatest, isOutside, least, within } from './slices';
import type { Range, Reader, Slice } from './slices';
import type { Layout } from './survey';

const NO_SLICES: Layout = { slices: [], hasPipelines: false, namesakes: '' };

/** What a query sees of one slice, or of the whole session. */
export interface Portion {
  /** For questions that decide the query's form. Its `spans`, `logs` and `points` are the portion's. */
  database: Reader;
  search: Search;
  /** Holds for one copy of each span. */
  oneCopyEach(): Promise<Sql>;
  /** False for the spans that are there only because they are linked. */
  isOwn: Sql;
}

export interface Summary<Result, Seen = Portion> {
  /** With the search, it stands for all that `partial` depends on. */
  name: string;
  /** A query for a portion's rows, which compares no trace with another. Undefined where there would be none. */
  partial(portion: Seen): Sql | undefined | Promise<Sql | undefined>;
  /** Takes a query for the rows of all portions. */
  merge(rows: Sql): Promise<Result[]>;
}

/** The case of one portion, in which nothing is remembered. */
export async function summariseAtOnce<Result, Seen>(summary: Summary<Result, Seen>, all: Seen): Promise<Result[]> {
  const rows = await summary.partial(all);
  return rows ? summary.merge(rows) : [];
}

export interface Remembered {
  results: PartialResults;
  isGone(): boolean;
}

/** A session at one moment, under one search. */
export class SlicedSession {
  private readonly portions = new Map<Slice | undefined, Portion>();

  constructor(
    private readonly database: Database,
    private readonly search: Search,
    private readonly layout = NO_SLICES,
    private readonly remembered?: Remembered,
  ) {}

  get isSliced(): boolean {
    return this.layout.slices.length > 0;
  }

  async summarise<Result>(summary: Summary<Result>): Promise<Result[]> {
    const { layout, remembered } = this;
    const newest = layout.slices.at(-1);
    if (!newest || !remembered || remembered.isGone()) return this.fromScratch(summary);
    const parts = layout.slices.slice(0, -1).map((slice) => {
      const { from, to } = this.portionOf(slice).search;
      const id = [slice.index, slice.version, from, to].join();
      return { id, query: () => this.rowsOf(summary, slice) };
    });
    const key = JSON.stringify([summary.name, this.search.terms, layout.hasPipelines, layout.namesakes]);
    try {
      return await remembered.results.read(key, parts, async (older) => {
        if (older === 'too large') return this.fromScratch(summary);
        const rows = [older, await this.rowsOf(summary, newest)].flatMap((each) => (each ? sql`(${each})` : []));
        return rows.length > 0 ? summary.merge(join(rows, ' UNION ALL ')) : [];
      });
    } catch (error) {
      // The file was opened again meanwhile, and the tables in memory are gone.
      if (remembered.isGone()) return this.fromScratch(summary);
      throw error;
    }
  }

  /** `links` gives pairs of `trace_id` and `linked_id`. Each slice then has the traces that are linked with its own. */
  async withLinked(name: string, links: Sql): Promise<SlicedSession> {
    const { database, search, layout, remembered } = this;
    if (!this.isSliced) return this;
    const [slices = []] = await new SlicedSession(database, { terms: [] }, layout, remembered).summarise({
      name,
      // Where the links are too many to remember, no slices come of it, and the session is read whole.
      partial: (portion) =>
        portion.database === database
          ? undefined
          : sql`SELECT DISTINCT * FROM (${links}) WHERE linked_id NOT IN (SELECT trace_id FROM spans)`,
      merge: async (crossing) => [await withLinkedTraces(database, layout.slices, crossing)],
    });
    return new SlicedSession(database, search, { ...layout, slices }, remembered);
  }

  private fromScratch<Result>(summary: Summary<Result>): Promise<Result[]> {
    return summariseAtOnce(summary, this.portionOf(undefined));
  }

  private async rowsOf(summary: Summary<unknown>, slice: Slice): Promise<Sql | undefined> {
    const rows = await summary.partial(this.portionOf(slice));
    return rows && within(slice, rows);
  }

  private portionOf(slice: Slice | undefined): Portion {
    const known = this.portions.get(slice);
    if (known) return known;
    const database: Reader = slice ? { all: (query) => this.database.all(within(slice, query)) } : this.database;
    let copies: Promise<Sql> | undefined;
    const portion = {
      database,
      search: slice ? narrowed(this.search, slice.times) : this.search,
      oneCopyEach: () => (copies ??= oneCopyEach(database, TRUE, slice && this.layout.hasPipelines)),
      isOwn: isOutside(slice?.guests?.ids),
    };
    this.portions.set(slice, portion);
    return portion;
  }
}

/** The same for these times. So a time range that moves on changes only for the slices at its ends. */
function narrowed({ terms, from, to }: Search, { first, last }: Range): Search {
  return {
    terms,
    from: from === undefined || from <= first ? undefined : least(from, last + 1n),
    to: to === undefined || to >= last ? undefined : greatest(to, first - 1n),
  };
}
