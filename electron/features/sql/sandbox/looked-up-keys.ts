/**
 * Most queries use `attributes` only as `attributes['key']`. The views then need maps of those keys alone, which are
 * several times quicker to make than whole ones.
 */

interface TreeNode {
  class?: string;
  type?: unknown;
  children?: TreeNode[];
  column_names?: string[];
  value?: { value?: unknown };
  /** Of a function: what stands before the dot in `column.lower()`. */
  schema?: string;
  catalog?: string;
  alias?: string;
  table_name?: string;
  column_name_alias?: string[];
  using_columns?: string[];
  ref_type?: string;
}

const COLUMN = 'attributes';

function keyOf({ type, children }: TreeNode): string | undefined {
  if (type !== 'ARRAY_EXTRACT') return undefined;
  const [map, index] = children ?? [];
  const key = index?.class === 'CONSTANT' ? index.value?.value : undefined;
  const path = map?.column_names?.map((name) => name.toLowerCase()) ?? [];
  const isColumn = path.length > 0 && path.indexOf(COLUMN) === path.length - 1;
  return isColumn && typeof key === 'string' ? key : undefined;
}

/** These read columns without naming them. */
const readsUnnamed = (node: TreeNode): boolean =>
  ['STAR', 'POSITIONAL_REFERENCE', 'PIVOT'].includes(String(node.type)) ||
  node.ref_type === 'NATURAL' ||
  Boolean(node.column_name_alias?.length);

/** Undefined where the query may see more of a map than the keys that it looks up. */
export function lookedUpKeys(tree: unknown): string[] | undefined {
  const keys = new Set<string>();
  const others: TreeNode[] = [];
  (function walk(part: unknown): void {
    if (typeof part !== 'object' || part === null) return;
    const key = keyOf(part);
    if (key !== undefined) return void keys.add(key);
    others.push(part);
    Object.values(part).forEach(walk);
  })(tree);

  const lower = (names: (string | undefined)[]): string[] => names.flatMap((name) => (name ? name.toLowerCase() : []));
  const tables = lower(others.flatMap(({ table_name, alias }) => (table_name ? [table_name, alias] : [])));
  const paths = others.map((node) => lower(node.column_names ?? node.using_columns ?? [node.catalog, node.schema]));
  // A table's name alone stands for its whole row.
  const seesMore = paths.some((path) => path.includes(COLUMN) || tables.includes(path.at(-1) ?? ''));
  return seesMore || others.some(readsUnnamed) ? undefined : [...keys];
}
