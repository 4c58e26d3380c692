export type TableName = 'spans' | 'logs' | 'points' | 'sources';

/** Asks whether any row of a table meets a condition. */
export interface Probe {
  id: string;
  table: TableName;
  condition: Sql;
}

/** SQL with its parameters. Text can enter a statement only as a parameter, or through `raw`. */
export class Sql {
  constructor(
    readonly text: string,
    readonly parameters: string[] = [],
    readonly probes: Probe[] = [],
    private readonly simplify?: (unmet: Set<Probe['id']>) => Sql,
  ) {}

  /** SQL with the same result where no row meets these probes. */
  without(unmet: Set<Probe['id']>): Sql {
    return this.probes.length > 0 && this.simplify ? this.simplify(unmet) : this;
  }
}

type Part = Sql | string | number | bigint;

/** The fragments, each after the text of the same index. */
function assemble(texts: readonly string[], fragments: Sql[]): Sql {
  // A search is made of thousands of fragments, for which `flatMap` takes milliseconds.
  let text = '';
  const parameters: string[] = [];
  const probes: Probe[] = [];
  texts.forEach((before, index) => {
    const fragment = fragments[index];
    text += before + (fragment?.text ?? '');
    for (const parameter of fragment?.parameters ?? []) parameters.push(parameter);
    for (const probe of fragment?.probes ?? []) probes.push(probe);
  });
  return new Sql(text, parameters, probes, (unmet) =>
    assemble(
      texts,
      fragments.map((fragment) => fragment.without(unmet)),
    ),
  );
}

export function sql(strings: TemplateStringsArray, ...parts: Part[]): Sql {
  return assemble(strings, parts.map(toSql));
}

/**
 * `general`, which `Database` replaces with `quick` while no row of the table meets the condition. So a session pays
 * for rare things, such as terminal codes or maps, only if it has them.
 */
export function ifAnyRow(table: TableName, condition: Sql, general: Sql, quick: Sql): Sql {
  const id = JSON.stringify([table, condition.text, condition.parameters]);
  const probes = [{ id, table, condition }, ...general.probes, ...quick.probes];
  return new Sql(general.text, general.parameters, probes, (unmet) => (unmet.has(id) ? quick : general).without(unmet));
}

function toSql(part: Part): Sql {
  if (part instanceof Sql) return part;
  if (typeof part === 'string') return new Sql('?', [part]);
  // Numbers are written out, so that DuckDB can skip row groups by them.
  return raw(typeof part === 'bigint' || Number.isSafeInteger(part) ? `(${part})` : `'${part}'::DOUBLE`);
}

/** For names and keywords from our own source, never for input. */
export function raw(text: string): Sql {
  return new Sql(text);
}

export function join(parts: Part[], separator = ', '): Sql {
  return assemble(
    parts.map((_, index) => (index === 0 ? '' : separator)),
    parts.map(toSql),
  );
}

export const TRUE = raw('TRUE');
export const FALSE = raw('FALSE');

export function allOf(conditions: Sql[]): Sql {
  return conditions.length === 0 ? TRUE : sql`(${join(conditions, ' AND ')})`;
}

export function anyOf(conditions: Sql[]): Sql {
  return conditions.length === 0 ? FALSE : sql`(${join(conditions, ' OR ')})`;
}

/** The exact complement: also true where the condition is NULL. */
export function not(condition: Sql): Sql {
  return sql`(${condition}) IS NOT TRUE`;
}
