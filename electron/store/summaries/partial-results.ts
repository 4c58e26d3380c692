/** The rows that queries gave for slices, in tables of an in-memory database. They count towards DuckDB's limit. */
import pLimit from 'p-limit';
import type { Database } from '../database/database';
import { join, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';

const MOST_TABLES = 64;
const MOST_BYTES = 48e6;
/** A query whose rows take more is worked out from the whole session each time. */
const MOST_BYTES_EACH = MOST_BYTES / 2;
/** Outdated rows are left in a table until they pass this, and outweigh the others. */
const LEAST_WASTE_BYTES = 200_000;
const MOST_OUTDATED_PARTS = 200;

/** A query's rows for one slice. The same id always means the same rows. */
export interface Part {
  id: string;
  /** Undefined where there would be no rows. */
  query(): Promise<Sql | undefined>;
}

interface Stored {
  number: number;
  bytes: number;
}

const sizeOf = (parts: Iterable<Stored>): number => [...parts].reduce((sum, { bytes }) => sum + bytes, 0);

let lastNumber = 0;
const newName = (): Sql => raw(`summaries.partial_${++lastNumber}`);

/** One query's rows, for any number of slices. */
class PartTable {
  readonly inTurn = pLimit(1);
  users = 0;
  private name: Sql | undefined;
  private parts = new Map<string, Stored>();
  private isTooLarge = false;

  constructor(private readonly database: Database) {}

  get bytes(): number {
    return sizeOf(this.parts.values());
  }

  /** Works out the parts that it lacks. Resolves to a query for their rows, if they have any. */
  async rowsOf(wanted: Part[]): Promise<Sql | undefined | 'too large'> {
    const kept = (): [string, Stored][] =>
      wanted.flatMap(({ id }) => {
        const stored = this.parts.get(id);
        return stored ? [[id, stored]] : [];
      });
    const keptBytes = (): number => sizeOf(kept().map(([, stored]) => stored));
    const isWasteful = this.bytes > 2 * keptBytes() + LEAST_WASTE_BYTES;
    if (isWasteful || this.parts.size > wanted.length + MOST_OUTDATED_PARTS) await this.keepOnly(new Map(kept()));
    const missing = wanted.filter(({ id }) => !this.parts.has(id));
    while (missing.length > 0 && !this.isTooLarge) {
      // A slice has too few row groups to keep all cores busy. The first part makes the table.
      const added = missing.splice(0, this.name ? 2 : 1).map((part) => this.add(part));
      await Promise.allSettled(added);
      await Promise.all(added);
      this.isTooLarge = keptBytes() > MOST_BYTES_EACH;
    }
    if (this.isTooLarge) return this.drop().then(() => 'too large');
    return this.name && sql`SELECT * EXCLUDE (part) FROM ${this.name} WHERE ${isAmong(new Map(kept()))}`;
  }

  async drop(): Promise<void> {
    const { name } = this;
    this.name = undefined;
    this.parts = new Map();
    if (name) await this.database.keep(sql`DROP TABLE ${name}`);
  }

  private async add(part: Part): Promise<void> {
    const stored = { number: ++lastNumber, bytes: 0 };
    const query = await part.query();
    if (query) {
      const rows = sql`SELECT ${stored.number} AS part, * FROM (${query})`;
      const name = this.name ?? newName();
      await this.database.keep(this.name ? sql`INSERT INTO ${name} ${rows}` : sql`CREATE TABLE ${name} AS ${rows}`);
      this.name = name;
      // As text, a row is about as large as it is in memory.
      const [size] = await this.database.all<{ bytes: number | null }>(sql`
        SELECT sum(bytes)::DOUBLE AS bytes
        FROM (SELECT strlen(concat(UNPACK(COLUMNS(*)::VARCHAR))) AS bytes FROM ${name} WHERE part = ${stored.number})`);
      stored.bytes = size?.bytes ?? 0;
    }
    this.parts.set(part.id, stored);
  }

  /** DuckDB would not give back the memory of deleted rows. */
  private async keepOnly(parts: Map<string, Stored>): Promise<void> {
    const name = this.name && newName();
    if (this.name && name)
      await this.database.keep(sql`CREATE TABLE ${name} AS FROM ${this.name} WHERE ${isAmong(parts)}`);
    await this.drop();
    this.name = name;
    this.parts = parts;
  }
}

const isAmong = (parts: Map<string, Stored>): Sql =>
  sql`part IN (${join([0, ...[...parts.values()].map(({ number }) => number)])})`;

export class PartialResults {
  /** The least recently used first. */
  private readonly tables = new Map<string, PartTable>();
  private isAttached = false;

  constructor(private readonly database: Database) {}

  /** The rows stay until `use` has ended. */
  async read<T>(key: string, parts: Part[], use: (rows: Sql | undefined | 'too large') => Promise<T>): Promise<T> {
    const table = this.tables.get(key) ?? new PartTable(this.database);
    this.tables.delete(key);
    this.tables.set(key, table);
    table.users++;
    try {
      return await table.inTurn(async () => {
        if (!this.isAttached) await this.attach();
        return use(await table.rowsOf(parts));
      });
    } finally {
      table.users--;
      await this.evict();
    }
  }

  private async attach(): Promise<void> {
    await this.database.keep(sql`ATTACH IF NOT EXISTS ':memory:' AS summaries (READ_WRITE)`);
    this.isAttached = true;
  }

  private async evict(): Promise<void> {
    const bytes = (): number => [...this.tables.values()].reduce((sum, table) => sum + table.bytes, 0);
    for (const [key, table] of this.tables) {
      if (this.tables.size <= MOST_TABLES && bytes() <= MOST_BYTES) return;
      if (table.users > 0) continue;
      this.tables.delete(key);
      await table.drop();
    }
  }
}
