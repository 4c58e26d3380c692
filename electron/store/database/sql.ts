/** SQL with its parameters. Text can enter a statement only as a parameter, or through `raw`. */
export class Sql {
  constructor(
    readonly text: string,
    readonly parameters: string[] = [],
  ) {}
}

type Part = Sql | string | number | bigint;

export function sql(strings: TemplateStringsArray, ...parts: Part[]): Sql {
  const fragments = parts.map(toSql);
  return new Sql(
    strings.map((text, index) => text + (fragments[index]?.text ?? '')).join(''),
    fragments.flatMap((fragment) => fragment.parameters),
  );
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
  const fragments = parts.map(toSql);
  return new Sql(
    fragments.map(({ text }) => text).join(separator),
    fragments.flatMap(({ parameters }) => parameters),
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
