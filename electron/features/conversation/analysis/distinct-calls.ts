/**
 * One call to a model can be recorded several times: by two instrumentations, and again in the sum of an agent around
 * it. The conversation and Explore both count calls through this, so that they agree.
 */
import { conventionOf, hasMessages, kindOf, responseIdOf } from '../../../formats/model-calls/span-facts';
import type { ModelSpanKind } from '../../../formats/model-calls/span-facts';
import { readModelUsage, TOKEN_KEYS } from '../../../formats/model-calls/usage';
import type { Lookup, ModelUsage, Tokens } from '../../../formats/model-calls/usage';
import { groupBy } from '../../../shared/group-by';

export interface ModelSpan {
  spanId: string;
  parentSpanId: string;
  start: bigint;
  end: bigint;
  scope: string;
  fields: Lookup;
  /** Its messages came as events, so it can be a call with no attributes of one. */
  hasMessageEvents?: boolean;
}

export interface DistinctCall<Span> {
  /** Stands for the call: the innermost of its records that has tokens. */
  span: Span;
  /** That span, then the others that record the same call. */
  records: Span[];
  model?: string;
  tokens: Tokens;
  /** The tokens are those of this many calls, of which only a span around them knew the sum. */
  sumOf?: number;
}

interface Entry<Span> {
  span: Span;
  kind: ModelSpanKind;
  usage: ModelUsage;
  responseId?: string;
  /** Tells instrumentations apart. */
  origin: string;
  inner: Entry<Span>[];
}

/** The records of one call, the innermost first. */
interface Group<Span> {
  entries: [Entry<Span>, ...Entry<Span>[]];
  sum?: { usage: ModelUsage; calls: number };
}

const TOKEN_NAMES = Object.keys(TOKEN_KEYS) as (keyof Tokens)[];

const hasTokens = ({ inputTokens = 0, outputTokens = 0 }: Tokens): boolean => inputTokens + outputTokens > 0;
const idOf = <Span>({ entries }: Group<Span>): string | undefined =>
  entries.find((each) => each.responseId)?.responseId;

function tokensOf<Span>({ entries, sum }: Group<Span>): Tokens {
  const usages = sum ? [sum.usage] : entries.map(({ usage }) => usage);
  const ranked = [...usages.filter(hasTokens), ...usages];
  return Object.fromEntries(TOKEN_NAMES.map((name) => [name, ranked.find((each) => each[name] !== undefined)?.[name]]));
}

function entryOf<Span extends ModelSpan>(span: Span): Entry<Span> | undefined {
  const { fields, scope } = span;
  const kind = kindOf(fields) ?? (span.hasMessageEvents ? 'call' : undefined);
  if (!kind) return undefined;
  const origin = `${conventionOf(fields, scope)} ${scope}`;
  return { span, kind, usage: readModelUsage(fields), responseId: responseIdOf(fields), origin, inner: [] };
}

/** Links each entry to the nearest one above it, and lists them with the inner before the outer. */
function innermostFirst<Span extends ModelSpan>(entries: Entry<Span>[], parents: Parents): Entry<Span>[] {
  const byId = new Map(entries.map((entry) => [entry.span.spanId, entry]));
  const tops = entries.filter((entry) => {
    const passed = new Set([entry.span.spanId]);
    let id: string | undefined = entry.span.parentSpanId;
    for (; id && !byId.has(id) && !passed.has(id); id = parents.get(id)) passed.add(id);
    const outer = id && !passed.has(id) ? byId.get(id) : undefined;
    outer?.inner.push(entry);
    return !outer;
  });
  const ordered = new Set(tops);
  for (const entry of ordered) for (const inner of entry.inner) ordered.add(inner);
  // Those whose parents form a loop hang from no top.
  const looped = entries.filter((entry) => !ordered.has(entry));
  for (const entry of looped) entry.inner = [];
  return [...ordered, ...looped].reverse();
}

/** Whether a span with calls inside is a call besides them, rather than another record of them or their sum. */
function isAnotherCall<Span extends ModelSpan>(outer: Entry<Span>, inside: Group<Span>[]): boolean {
  if (outer.kind !== 'call') return false;
  if (inside.every(({ entries }) => entries[0].span.start > outer.span.end)) return true;
  if (inside.some(({ entries }) => entries.some(({ origin }) => origin !== outer.origin))) return false;
  const ids = inside.map(idOf);
  if (outer.responseId && ids.every(Boolean)) return !ids.includes(outer.responseId);
  const tokens = inside.map(tokensOf);
  const disagrees = (name: keyof Tokens): boolean => {
    const sum = tokens.reduce((total, each) => total + (each[name] ?? 0), 0);
    return outer.usage[name] !== sum && !tokens.some((each) => each[name] === outer.usage[name]);
  };
  return hasTokens(outer.usage) && tokens.every(hasTokens) && disagrees('inputTokens') && disagrees('outputTokens');
}

/** With no call inside it. An agent may run elsewhere, but a step of a chain only passes messages on. */
function isCallByItself({ span, kind, usage }: Entry<ModelSpan>): boolean {
  if (kind === 'call' || hasTokens(usage)) return true;
  const answers = usage.model !== undefined || span.fields.get('gen_ai.operation.name') === 'invoke_agent';
  return answers && (span.hasMessageEvents === true || hasMessages(span.fields));
}

function groupNested<Span extends ModelSpan>(ordered: Entry<Span>[]): Group<Span>[] {
  const groups: Group<Span>[] = [];
  const within = new Map<Entry<Span>, Group<Span>[]>();
  for (const entry of ordered) {
    // A call that a tool makes is no record of the call that asked for the tool.
    if (entry.kind === 'tool' || entry.kind === 'retrieval') continue;
    const inside = entry.inner.flatMap((inner) => within.get(inner) ?? []);
    const last = inside.at(-1);
    const isCall = last ? isAnotherCall(entry, inside) : isCallByItself(entry);
    if (isCall) {
      const group: Group<Span> = { entries: [entry] };
      groups.push(group);
      within.set(entry, [group]);
      continue;
    }
    within.set(entry, inside);
    if (!last) continue;
    if (inside.length === 1 && entry.kind === 'call') last.entries.push(entry);
    else if (hasTokens(entry.usage) && !inside.map(tokensOf).some(hasTokens)) {
      last.sum = { usage: entry.usage, calls: inside.length };
    }
  }
  return groups;
}

/** Two instrumentations that do not see each other's context record a call as two spans side by side. */
function joinTwins<Span extends ModelSpan>(groups: Group<Span>[]): Group<Span>[] {
  const signature = (group: Group<Span>): unknown => {
    const tokens = tokensOf(group);
    return hasTokens(tokens) ? `${tokens.inputTokens} ${tokens.outputTokens}` : (idOf(group) ?? group);
  };
  const areTwins = (a: Group<Span>, b: Group<Span>): boolean =>
    (idOf(a) ?? idOf(b)) === (idOf(b) ?? idOf(a)) &&
    !a.entries.some(({ origin }) => b.entries.some((other) => other.origin === origin));
  return [...groupBy(groups, signature).values()].flatMap((alike) => {
    let underWay: Group<Span>[] = [];
    return alike.filter((group) => {
      underWay = underWay.filter(({ entries }) => entries[0].span.end > group.entries[0].span.start);
      const twin = underWay.find((other) => areTwins(other, group));
      if (twin) twin.entries.push(...group.entries);
      else underWay.push(group);
      return !twin;
    });
  });
}

/** By span id, for the spans between those about models too. */
export type Parents = ReadonlyMap<string, string>;

/** The calls among the spans of one trace, in the order of their starts. */
export function distinctCalls<Span extends ModelSpan>(spans: Span[], parents: Parents): DistinctCall<Span>[] {
  const entries = spans.flatMap((span) => entryOf(span) ?? []);
  const place = new Map(entries.map((entry, index) => [entry, index]));
  const byStart = ({ entries: [a] }: Group<Span>, { entries: [b] }: Group<Span>): number =>
    Number(a.span.start - b.span.start) || (place.get(a) ?? 0) - (place.get(b) ?? 0);
  return joinTwins(groupNested(innermostFirst(entries, parents)).sort(byStart))
    .sort(byStart)
    .map((group) => {
      const first = group.entries.find(({ usage }) => hasTokens(usage)) ?? group.entries[0];
      const ranked = [first, ...group.entries.filter((entry) => entry !== first)];
      return {
        span: first.span,
        records: ranked.map(({ span }) => span),
        model: ranked.find(({ usage }) => usage.model)?.usage.model,
        tokens: tokensOf(group),
        sumOf: group.sum && group.sum.calls > 1 ? group.sum.calls : undefined,
      };
    });
}
