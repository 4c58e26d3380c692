import { z } from 'zod';
import { getAttribute, removeAttributes, setAttribute } from '../../../otlp/attributes';
import { batchOf, forEachItem, groupsOf, pointsOf, withPoints } from '../../../otlp/batch';
import type { Item } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { SIGNALS } from '../../../otlp/model';
import type { Attribute, Batch, Metric, Resource, ResourceGroup, Scope } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { attributesIdentity } from '../../component/identity';
import { unlessEmpty } from '../helpers';

/** Takes the keys out of an item's attributes, and gives those that it had. */
function takeOut(attributes: Attribute[], keys: string[]): Attribute[] {
  const taken = keys.flatMap((key) => {
    const value = getAttribute(attributes, key);
    return value === undefined ? [] : { key, value };
  });
  removeAttributes(attributes, ({ key }) => keys.includes(key));
  return taken;
}

/** As in the Collector, schema URLs are lost, and of scopes or metrics that are merged the first gives the details. */
function regroup(batch: Batch, keys: string[]): ResourceGroup<Item>[] {
  const groups = new Map<string, ResourceGroup<Item>>();
  const known = new Map<Resource, Map<string, ResourceGroup<Item>>>();
  const metrics = new Map<Item[], Map<string, Metric>>();

  function groupFor(origin: Resource, moved: Attribute[]): ResourceGroup<Item> {
    const resource = deepCopy(origin);
    for (const { key, value } of moved) setAttribute(resource.attributes, key, value);
    return remembered(groups, attributesIdentity(resource.attributes), () => ({ resource, schemaUrl: '', scopes: [] }));
  }

  function listFor(attributes: Attribute[], origin: Resource, scope: Scope): Item[] {
    const moved = takeOut(attributes, keys);
    const fromOrigin = remembered(known, origin, () => new Map<string, ResourceGroup<Item>>());
    const { scopes } = remembered(fromOrigin, attributesIdentity(moved), () => groupFor(origin, moved));
    const found = scopes.find((each) => each.scope.name === scope.name && each.scope.version === scope.version);
    const scoped = found ?? { scope: deepCopy(scope), schemaUrl: '', items: [] };
    if (!found) scopes.push(scoped);
    return scoped.items;
  }

  forEachItem(groupsOf(batch), (item, resource, scope) => {
    if (!('data' in item)) return void listFor(item.attributes, resource, scope).push(item);
    for (const point of pointsOf(item)) {
      const list = listFor(point.attributes, resource, scope);
      const inList = remembered(metrics, list, () => new Map<string, Metric>());
      const metric = remembered(inList, `${item.data.type} ${item.name}`, () => {
        const added = deepCopy(withPoints(item, []));
        list.push(added);
        return added;
      });
      pointsOf(metric).push(point);
    }
  });
  return [...groups.values()];
}

function remembered<Key, T>(map: Map<Key, T>, key: Key, make: () => T): T {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

/** Moves attributes from items to their resources, and merges the resources that are then alike. */
export const groupByAttributesProcessor = defineProcessor({
  type: 'groupbyattrs',
  signals: SIGNALS,
  config: z.strictObject({ keys: z.array(z.string()).default([]) }),
  create({ keys }) {
    const named = keys.filter(Boolean);
    return {
      process: (batch) => unlessEmpty({ ...batchOf(batch.signal, regroup(batch, named)), client: batch.client }),
    };
  },
});
