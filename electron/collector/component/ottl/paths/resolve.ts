import type { Value } from '../../../../otlp/model';
import { contextNamed, lineageOf, type ContextName, type Target } from '../contexts';
import { fail, failUnknown } from '../error';
import { readKeys, writeKeys } from '../indexing';
import type { PathNode } from '../syntax/ast';
import { asString, isMap, isUnstorable, toStored, type OttlValue } from '../values';
import { warnAlwaysFails, warnRefused } from '../warnings';
import { cacheField, requestFields, resourceFields, scopeFields } from './common';
import type { Field, Fields } from './fields';
import { logFields } from './logs';
import { dataPointFields, exemplarFields, metricFields } from './metrics';
import { spanEventFields, spanFields, traceStateMember } from './traces';

export type Getter<T = OttlValue> = (target: Target) => T;

/** What a path leads to. */
export interface Place {
  get: Getter;
  set: ((target: Target, value: OttlValue) => void) | undefined;
}

const FIELDS: { [C in ContextName]: Fields<NonNullable<Target[C]>> } = {
  resource: resourceFields,
  scope: scopeFields,
  span: spanFields,
  spanevent: spanEventFields,
  log: logFields,
  metric: metricFields,
  datapoint: dataPointFields,
  exemplar: exemplarFields,
};

export const REQUEST_PREFIX = 'otelcol';

/** The context that the path names at its start, if any. */
export function prefixOf({ fields: [first = '', ...rest] }: PathNode): ContextName | undefined {
  return rest.length > 0 ? contextNamed(first) : undefined;
}

export function resolvePath(path: PathNode, context: ContextName, keys: Getter[]): Place {
  const written = path.fields.join('.');
  if (path.fields[0] === REQUEST_PREFIX) return resolveRequestPath(path, keys);
  const prefix = prefixOf(path);
  const owner = prefix ?? context;
  if (!lineageOf(context).includes(owner)) fail(`${written} can not be used in the ${context} context`);
  const name = path.fields.slice(prefix ? 1 : 0).join('.');
  if (name === 'cache') {
    if (owner !== context) fail(`in the ${context} context the cache is ${context}.cache, not ${written}`);
    return withKeys(written, cacheField, (target) => target, keys);
  }
  if (path.fields[0] === 'instrumentation_scope' && context === 'scope') warnRefused('here the prefix is scope');
  const [key] = path.keys;
  if (owner === 'span' && name === 'trace_state' && key && keys.length === 1) {
    const fault = 'the key of trace_state must be written out';
    const member = key.kind === 'literal' ? traceStateMember(asString(key.value)) : { get: () => fail(fault), fault };
    return withKeys(written, member, ownerIn('span'), []);
  }
  return (
    resolveField(owner, name, written, keys) ?? failUnknown('path', written, pathsOf(context, prefix !== undefined))
  );
}

function resolveField<C extends ContextName>(
  owner: C,
  name: string,
  written: string,
  keys: Getter[],
): Place | undefined {
  const fields = FIELDS[owner];
  const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
  return field && withKeys(written, field, ownerIn(owner), keys);
}

function resolveRequestPath(path: PathNode, keys: Getter[]): Place {
  const written = path.fields.join('.');
  const known = new Map(Object.entries(requestFields).map(([name, field]) => [`${REQUEST_PREFIX}.${name}`, field]));
  const field = known.get(written) ?? failUnknown('path', written, [...known.keys()]);
  const caseBlindKeys = keys.map((key): Getter => (target) => {
    const name = key(target);
    return typeof name === 'string' ? name.toLowerCase() : name;
  });
  return withKeys(written, field, (target) => target, caseBlindKeys);
}

function ownerIn<C extends ContextName>(context: C): Getter<NonNullable<Target[C]>> {
  return (target) => target[context] ?? fail(`there is no ${context} here`);
}

export function pathsOf(context: ContextName, isPrefixed: boolean): string[] {
  return lineageOf(context).flatMap((owner) => {
    const names = [...Object.keys(FIELDS[owner]), ...(owner === context ? ['cache'] : [])];
    return owner === context && !isPrefixed ? names : names.map((name) => `${owner}.${name}`);
  });
}

function withKeys<Owner>(written: string, field: Field<Owner>, ownerOf: Getter<Owner>, keys: Getter[]): Place {
  const { get, set } = field;
  if (field.fault) warnAlwaysFails(field.fault);
  const read: Getter = (target) => get(ownerOf(target), target);
  if (keys.length === 0) return { get: read, set: set && ((target, value) => set(ownerOf(target), value, target)) };
  if (!field.indexable) fail(`${written} can not be indexed`);
  const keysFor = (target: Target): OttlValue[] => keys.map((key) => key(target));
  return {
    get: (target) => readKeys(read(target), keysFor(target)),
    set:
      set &&
      ((target, value) => {
        // An indexable field holds one of the model's own values.
        const container = (read(target) as Value) ?? fail('nil can not be indexed');
        const path = keysFor(target);
        // The Collector makes the key before it looks at the value, which shows in these three cases.
        if (typeof value === 'object') {
          if (isUnstorable(value)) writeKeys(container, path, readKeys(container, path) as Value);
          else if (Array.isArray(value)) {
            if (value.some(isUnstorable))
              writeKeys(container, path, toStored(value.map((item) => (isUnstorable(item) ? null : item))));
          } else if (isMap(value) && isMap(container) && value.entries === container.entries) {
            writeKeys(container, path, { entries: [] });
          }
        }
        writeKeys(container, path, toStored(value, keys.length));
      }),
  };
}
