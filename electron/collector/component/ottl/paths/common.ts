import type { Resource, Scope, ValueMap } from '../../../../otlp/model';
import type { Target } from '../contexts';
import { asString } from '../values';
import { attributedFields, storedMap, textField, type Field, type Fields } from './fields';

function schemaUrl(holder: 'group' | 'scoped'): Field<unknown> {
  return {
    get: (_, target) => target[holder]?.schemaUrl ?? '',
    set(_, value, target) {
      if (target[holder]) target[holder].schemaUrl = asString(value);
    },
  };
}

export const resourceFields: Fields<Resource> = { ...attributedFields, schema_url: schemaUrl('group') };

export const scopeFields: Fields<Scope> = {
  ...attributedFields,
  name: textField('name'),
  version: textField('version'),
  schema_url: schemaUrl('scoped'),
};

const cacheOf = (target: Target): ValueMap => (target.cache ??= { entries: [] });

export const cacheField: Field<Target> = {
  get: cacheOf,
  set: (target, value) => (cacheOf(target).entries = storedMap(value).entries),
  indexable: true,
};

const requestMetadata: Field<Target> = {
  get: ({ client }) => ({ entries: [...(client?.metadata ?? [])].map(([key, value]) => ({ key, value })) }),
  indexable: true,
};

/** The request that brought the item, under `otelcol`. */
export const requestFields: Fields<Target> = {
  'client.addr': { get: ({ client }) => client?.address ?? null },
  // No receiver here tells who the sender is.
  'client.auth.attributes': { get: () => ({ entries: [] }), indexable: true },
  'client.metadata': requestMetadata,
  'grpc.metadata': requestMetadata,
};
