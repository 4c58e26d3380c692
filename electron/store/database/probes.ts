/** Answers the questions that `ifAnyRow` asks. Rows never change, so each is looked at once for each question. */
import QuickLRU from 'quick-lru';
import { groupBy } from '../../shared/group-by';
import { join, raw, sql } from './sql';
import type { Probe, Sql, TableName } from './sql';

/** The column that counts arrivals. */
export const ROW_ID = { spans: raw('key'), logs: raw('key'), points: raw('key'), sources: raw('id') };

/** Stands for "some row has it", which is for good: a deleted row only costs speed. */
const FOUND = 'found';

/** What a commit may bring. */
export interface Growth {
  /** The highest id that the writer has given to a row of each table. */
  newest: Partial<Record<TableName, bigint>>;
  /** A later log may take the place, and the key, of one beyond this. */
  logsFinalUpTo?: bigint;
}

type Read = <Row>(query: Sql) => Promise<Row[]>;

export class Probes {
  private growth: Growth = { newest: {} };
  /** By probe, the last row up to which none meets it. */
  private readonly clearUpTo = new QuickLRU<string, bigint | typeof FOUND>({ maxSize: 2000 });

  /** Told before each commit. A table that has not grown is not asked again. */
  expect({ newest, logsFinalUpTo }: Growth): void {
    this.growth = { newest: { ...this.growth.newest, ...newest }, logsFinalUpTo };
  }

  /** Begins a transaction. Its function leaves out of a query what no row of that transaction needs. */
  async begin(read: Read): Promise<(query: Sql) => Promise<Sql>> {
    const before = this.growth;
    // DuckDB takes its snapshot at the first read.
    await read(sql`BEGIN; FROM format`);
    const growth = { ...this.growth, logsFinalUpTo: before.logsFinalUpTo ?? this.growth.logsFinalUpTo };
    return (query) => this.simplify(query, read, growth);
  }

  private async simplify(query: Sql, read: Read, { newest, logsFinalUpTo }: Growth): Promise<Sql> {
    const unmet = new Set<Probe['id']>();
    const open: (Probe & { after: bigint })[] = [];
    for (const probe of new Map(query.probes.map((each) => [each.id, each])).values()) {
      const after = this.clearUpTo.get(probe.id);
      if (after === FOUND) continue;
      if (after !== undefined && after >= (newest[probe.table] ?? after)) unmet.add(probe.id);
      else open.push({ ...probe, after: after ?? -1n });
    }
    for (const group of groupBy(open, ({ table, after }) => `${table} ${after}`).values()) {
      const [{ table, after }] = group;
      const [row] = await read<{ last: bigint | null; met: (boolean | null)[] }>(sql`
        SELECT max(${ROW_ID[table]})::BIGINT AS last, [${join(group.map(({ condition }) => sql`bool_or(${condition})`))}] AS met
        FROM ${raw(table)} WHERE ${ROW_ID[table]} > ${after}`);
      const last = row?.last ?? after;
      const lastFinal = table === 'logs' && logsFinalUpTo !== undefined && logsFinalUpTo < last ? logsFinalUpTo : last;
      group.forEach(({ id }, index) => {
        this.clearUpTo.set(id, row?.met[index] ? FOUND : lastFinal);
        if (!row?.met[index]) unmet.add(id);
      });
    }
    return query.without(unmet);
  }
}
