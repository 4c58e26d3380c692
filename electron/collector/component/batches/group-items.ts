import type { ItemVisitor } from '../../../otlp/batch';
import type { ResourceGroup, ScopeGroup } from '../../../otlp/model';

/** Sorts items by a key, each under its resource and scope. Nothing is copied. An item with no key is left out. */
export function groupItemsBy<T, Key>(
  resources: ResourceGroup<T>[],
  keyOf: ItemVisitor<T, Key | undefined>,
): Map<Key, ResourceGroup<T>[]> {
  const shares = new Map<Key, ResourceGroup<T>[]>();
  for (const group of resources) {
    const scopesByKey = new Map<Key, ScopeGroup<T>[]>();
    for (const scoped of group.scopes) {
      const itemsByKey = new Map<Key, T[]>();
      for (const item of scoped.items) {
        const key = keyOf(item, group.resource, scoped.scope);
        if (key !== undefined) append(itemsByKey, key, item);
      }
      for (const [key, items] of itemsByKey) append(scopesByKey, key, { ...scoped, items });
    }
    for (const [key, scopes] of scopesByKey) append(shares, key, { ...group, scopes });
  }
  return shares;
}

function append<Key, T>(lists: Map<Key, T[]>, key: Key, entry: T): void {
  if (!lists.get(key)?.push(entry)) lists.set(key, [entry]);
}
