/** Pieces that processors share. */
import { groupsOf } from '../../otlp/batch';
import type { Attribute, Batch, Resource } from '../../otlp/model';
import type { Processor } from '../component/contract';
import { collectorText } from '../../otlp/collector-text';

/** A processor that edits each resource in place. */
export function eachResource(edit: (resource: Resource, batch: Batch) => void): Processor {
  return {
    process(batch) {
      for (const { resource } of groupsOf(batch)) edit(resource, batch);
      return batch;
    },
  };
}

/** What `process` returns after pruning: nothing, if no group is left. */
export function unlessEmpty(batch: Batch): Batch | undefined {
  return batch.resources.length > 0 ? batch : undefined;
}

/** The same text for the same attributes, in whatever order. */
export function attributesKey(attributes: Attribute[]): string {
  return collectorText({ entries: attributes });
}
