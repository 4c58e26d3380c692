/** Answers the questions that `ifAnyRow` asks. Rows never change, so each is looked at once for each question. */
import QuickLRU from 'quick-lru';
import { groupBy } from '../../shared/group-by';
import { join, raw, sql } from './sql';
import type { Probe, Sql } from './sql';

/** The column that counts arrivals. */
export const ROW_ID = { spans: raw('key'), logs: raw('key'), points: raw('key'), sources: raw('id') };

/** Stands for "some row has it", which is for good: a deleted row only costs speed. */
const FOUND = 'found';

export class Probes {
  /** By probe, the last row up to which none meets it. */
  private readonly clearUpTo = new QuickLRU<string, bigint | typeof FOUND>({ maxSize: 2000 });

  /** The query without what no row needs. It must then run in the transaction in which `read` does. */
  async simplify(query: Sql, read: <Row>(query: Sql) => Promise<Row[]>): Promise<Sql> {
    const probes = new Map(query.probes.map((probe) => [probe.id, probe]));
    const open = [...probes.values()].flatMap((probe) => {
      const after = this.clearUpTo.get(probe.id) ?? -1n;
      return after === FOUND ? [] : [{ ...probe, after }];
    });
    const unmet = new Set<Probe['id']>();
    for (const group of groupBy(open, ({ table, after }) => `${table} ${after}`).values()) {
      const [first] = group;
      const [row] = await read<{ last: bigint | null; met: (boolean | null)[] }>(sql`
        SELECT max(${ROW_ID[first.table]})::BIGINT AS last, [${join(group.map(({ condition }) => sql`bool_or(${condition})`))}] AS met
        FROM ${raw(first.table)} WHERE ${ROW_ID[first.table]} > ${first.after}`);
      group.forEach(({ id, after }, index) => {
        this.clearUpTo.set(id, row?.met[index] ? FOUND : (row?.last ?? after));
        if (!row?.met[index]) unmet.add(id);
      });
    }
    return query.without(unmet);
  }
}
