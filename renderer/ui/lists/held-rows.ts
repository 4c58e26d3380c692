/** The rows of a list that must not move, each brought up to date in its place. */
export function holdRows<Row>(held: readonly Row[], fresh: readonly Row[], rowId: (row: Row) => string): Row[] {
  const freshById = new Map(fresh.map((row) => [rowId(row), row]));
  return held.map((row) => freshById.get(rowId(row)) ?? row);
}

/** Adds a later page. A row that has changed its place in the order since it was loaded is not listed twice. */
export function appendRows<Row>(held: readonly Row[], page: readonly Row[], rowId: (row: Row) => string): Row[] {
  const heldIds = new Set(held.map(rowId));
  return [...held, ...page.filter((row) => !heldIds.has(rowId(row)))];
}
