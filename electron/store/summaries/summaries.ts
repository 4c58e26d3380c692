/** What an open session remembers between refreshes. It is all in memory, and made when first asked for. */
import pLimit from 'p-limit';
import QuickLRU from 'quick-lru';
import type { Database } from '../database/database';
import type { Search } from '../search/filter';
import type { Condition } from '../search/syntax/terms';
import { PartialResults } from './partial-results';
import { SlicedSession } from './sliced-session';
import type { Remembered } from './sliced-session';
import { least } from './slices';
import type { Range } from './slices';
import { Survey } from './survey';
import type { Layout } from './survey';

/** About two of DuckDB's row groups. */
const SLICE_KEYS = 2n ** 18n;

export class Summaries implements Remembered {
  readonly results: PartialResults;
  private readonly opening: number;
  private readonly inTurn = pLimit(1);
  private readonly asked = new QuickLRU<string, true>({ maxSize: 200 });
  private survey: Survey | undefined;
  private layout: Layout | undefined;
  private commits = 0;
  private replacedFrom: bigint | undefined;
  private trimmed = { upTo: -1n, atCommit: 0 };
  /** By slice, the commit that last replaced some of its logs. */
  private readonly replacedAt = new Map<bigint, number>();
  private surveyedCommits = 0;

  constructor(
    private readonly database: Database,
    readonly sliceKeys: bigint,
  ) {
    this.results = new PartialResults(database);
    this.opening = database.openings;
  }

  isGone(): boolean {
    return this.opening !== this.database.openings;
  }

  /** The writer calls it after each commit, with the keys of the printed lines that records have replaced. */
  noteCommit(replacedLogs: bigint[]): void {
    this.commits++;
    for (const key of replacedLogs) {
      this.replacedAt.set(key / this.sliceKeys, this.commits);
      this.replacedFrom = least(this.replacedFrom ?? key, key);
    }
  }

  /** A trace goes whole, with its oldest span, so the later slices keep all their records. */
  noteTrim(upTo: bigint): void {
    this.trimmed = { upTo: upTo > this.trimmed.upTo ? upTo : this.trimmed.upTo, atCommit: ++this.commits };
    this.survey = undefined;
  }

  async slice(search: Search): Promise<SlicedSession> {
    if (search.terms.some(dependsOnSession)) return new SlicedSession(this.database, search);
    return new SlicedSession(this.database, search, await this.inTurn(() => this.currentLayout()), this);
  }

  /** Slice by slice, a query takes twice as long at first. So a view opens without, and its first refresh pays. */
  sliceIfRepeated(name: string, search: Search): Promise<SlicedSession> {
    const key = JSON.stringify([name, search.terms]);
    if (this.asked.get(key)) return this.slice(search);
    this.asked.set(key, true);
    return Promise.resolve(new SlicedSession(this.database, search));
  }

  private async currentLayout(): Promise<Layout> {
    const { commits, replacedFrom, trimmed } = this;
    if (this.layout && this.surveyedCommits === commits) return this.layout;
    this.replacedFrom = undefined;
    // As they are before the survey reads, so that no version is newer than the extent that it goes with.
    const replacedAt = new Map(this.replacedAt);
    const revisionOf = ({ first }: Range): number =>
      Math.max(first <= trimmed.upTo ? trimmed.atCommit : 0, replacedAt.get(first / this.sliceKeys) ?? 0);
    try {
      this.layout = await (this.survey ??= new Survey(this.database, this.sliceKeys)).update(revisionOf, replacedFrom);
    } catch (error) {
      this.survey = undefined;
      throw error;
    }
    this.surveyedCommits = commits;
    return this.layout;
  }
}

/** What `NOT word` means depends on whether any record has that phrase. */
function dependsOnSession(condition: Condition): boolean {
  if ('terms' in condition) return condition.terms.some(dependsOnSession);
  if (condition.type === 'readings') return condition.readings.some(dependsOnSession);
  if (condition.type === 'relation') return [condition.upper, condition.lower].some(dependsOnSession);
  return condition.type === 'not-word';
}

const opened = new WeakMap<Database, Summaries>();

/** `sliceKeys` counts only in the first call for a database. */
export function summariesOf(database: Database, sliceKeys = SLICE_KEYS): Summaries {
  const known = opened.get(database);
  if (known && !known.isGone()) return known;
  const summaries = new Summaries(database, known?.sliceKeys ?? sliceKeys);
  opened.set(database, summaries);
  return summaries;
}
