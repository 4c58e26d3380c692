import type { Logger } from 'pino';
import { z } from 'zod';
import type { ItemVisitor } from '../../../otlp/batch';
import type { ResourceGroup, Span } from '../../../otlp/model';
import { encodeProtobuf } from '../../../otlp/protobuf/codec';
import { append } from '../../component/batches/split';
import type { Clock } from '../../component/clock';
import { compiled } from '../../component/matching/regex';

/** The spans of one trace that have arrived so far. */
export interface Trace {
  id: string;
  groups: ResourceGroup<Span>[];
  spanCount: number;
}

export type Test = (trace: Trace) => boolean;

export interface PolicyContext {
  logger: Pick<Logger, 'warn'>;
  clock?: Clock;
}

export interface Policy {
  name: string;
  type: string;
  /** Rate limits have state, so each pipeline makes its own test. */
  createTest: (context: PolicyContext) => Test;
}

export function splitByTrace(groups: ResourceGroup<Span>[]): Trace[] {
  const traces = new Map<string, Trace>();
  for (const group of groups) {
    for (const scoped of group.scopes) {
      for (const span of scoped.items) {
        let trace = traces.get(span.traceId);
        if (!trace) traces.set(span.traceId, (trace = { id: span.traceId, groups: [], spanCount: 0 }));
        append(trace.groups, group, scoped, span);
        trace.spanCount++;
      }
    }
  }
  return [...traces.values()];
}

export function someSpan({ groups }: Trace, matches: ItemVisitor<Span, boolean>): boolean {
  return groups.some(({ resource, scopes }) =>
    scopes.some(({ scope, items }) => items.some((span) => matches(span, resource, scope))),
  );
}

export function sizeInBytes(groups: ResourceGroup<Span>[]): number {
  return encodeProtobuf({ signal: 'traces', resources: groups }).length;
}

export interface PolicyType {
  type: string;
  settings: z.ZodType;
  schema: z.ZodType<Policy> & z.core.$ZodTypeDiscriminable;
}

/** The schema of `{name, type, <type>: settings}`. */
export function policyType<Settings>(
  type: string,
  settings: z.ZodType<Settings>,
  createTest: (settings: Settings, context: PolicyContext) => Test,
): PolicyType {
  const section = z.preprocess((raw) => raw ?? {}, settings).prefault({});
  const schema = z.strictObject({ name: z.string().default(''), type: z.literal(type), [type]: section }).transform(
    compiled((fields): Policy => {
      const create = (context: PolicyContext): Test => createTest(fields[type] as Settings, context);
      create({ logger: { warn() {} } }); // Brings bad settings to light at their place in the config.
      return { name: fields.name as string, type, createTest: create };
    }),
  );
  return { type, settings, schema };
}
