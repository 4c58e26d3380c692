/** Random records and searches, against evaluators that know nothing of the parser or the store. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Attribute, Span, Value } from '../../electron/otlp/model';
import { testEngine } from '../support/engine';
import { flatten, log, logs, span, spanId, START, traceId, traces } from '../support/telemetry';

const SEED = Number(process.env.SEARCH_SEED ?? 4319);
const strung = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((parts) => parts.join(''));

// No piece is a key's letter or JSON's punctuation: a word also finds those, as a map is shown.
const awkward = strung(['n', 'P', '_', 'Σ', 'ς', 'É', '\\', "'", '\n', '\x1f', '\x10', '%', '*', ' ', '('], 3);
const scalar = fc.oneof(
  { weight: 3, arbitrary: awkward },
  fc.constantFrom<Value>(3n, -7n, 12n, 2.5, 'inf', '8', 'q"q'),
);
const entries = (value: fc.Arbitrary<Value>, keys: string[]) =>
  fc.uniqueArray(fc.record({ key: fc.constantFrom(...keys), value }), { maxLength: 2, selector: ({ key }) => key });
const flat = fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }));
const aMap = entries(flat, ['y', 'z']).map((found) => ({ entries: found }));
const attributes = entries(fc.oneof(flat, aMap, fc.array(aMap, { maxLength: 2 })), ['x', 'y', 'x.y']);
const records = fc.record({ name: awkward, attributes, ofEvent: fc.oneof(fc.constant([]), attributes) });

type Query =
  | { is: 'text'; text: string }
  | { is: 'has'; key: string }
  | { is: '=' | '!=' | 'starts' | '>'; key: string; text: string }
  | { is: 'not'; of: Query }
  | { is: 'AND' | 'OR' | ' ' | 'child' | 'descendant'; left: Query; right: Query };

const key = fc.constantFrom('x', 'y', 'x.y', 'x.z', 'x.y.z');
const atom = fc.oneof<fc.Arbitrary<Query>[]>(
  fc.record({ is: fc.constant('text'), text: awkward.filter((text) => text !== '\n') }),
  fc.record({ is: fc.constant('has'), key }),
  fc.record({ is: fc.constantFrom('=', '!='), key, text: scalar.map(String) }),
  fc.record({ is: fc.constant('starts'), key, text: fc.constantFrom('n', 'Σ', '\\', '1', '%') }),
  fc.record({ is: fc.constant('>'), key, text: fc.constantFrom('-8', '2', '5') }),
);
const combined = (part: fc.Arbitrary<Query>): fc.Arbitrary<Query> =>
  fc.oneof(
    part,
    fc.record({ is: fc.constant('not'), of: part }),
    fc.record({ is: fc.constantFrom('AND', 'OR', ' '), left: part, right: part }),
  );
const related: fc.Arbitrary<Query> = fc.record({
  is: fc.constantFrom('child', 'descendant'),
  left: combined(atom),
  right: atom,
});

const quote = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;
const BINDING: Record<string, number> = { ' ': 1, OR: 2, AND: 3 };

/** With brackets only where precedence needs them. */
function written(query: Query, around = 0): string {
  switch (query.is) {
    case 'text':
      return quote(query.text);
    case 'has':
      return `has:${query.key}`;
    case 'starts':
      return `${query.key}=${query.text}*`;
    case '>':
      return `${query.key}>${query.text}`;
    case '=':
    case '!=':
      return query.key + query.is + quote(query.text);
    case 'not':
      return `NOT ${query.of.is === 'not' ? `(${written(query.of)})` : written(query.of, 4)}`;
    case 'child':
    case 'descendant':
      return `{${written(query.left)}} ${query.is === 'child' ? '>' : '>>'} {${written(query.right)}}`;
    default: {
      const text = [query.left, query.right].map((part) => written(part, BINDING[query.is])).join(` ${query.is} `);
      return BINDING[query.is]! < around ? `(${text})` : text;
    }
  }
}

/** Every value with its dotted path. Arrays and maps are there too, with no text. */
function flattened(path: string, value: Value): { path: string; text?: string }[] {
  if (Array.isArray(value)) return [{ path }, ...value.flatMap((item) => flattened(path, item))];
  if (typeof value !== 'object' || value === null || !('entries' in value)) return [{ path, text: String(value) }];
  return [{ path }, ...value.entries.flatMap((entry) => flattened(`${path}.${entry.key}`, entry.value))];
}
const valuesOf = (list: Attribute[]) => list.flatMap((entry) => flattened(entry.key, entry.value));
const folded = (text: string) => text.toUpperCase();

function matches(query: Query, one: Span, trace: Span[], isTrace: boolean): boolean {
  const places = [one.attributes, one.events.flatMap((event) => event.attributes)].map(valuesOf);
  const under = (path: string) =>
    places.map((values) => values.filter((value) => value.path === path).map(({ text }) => text));
  const holds = (part: Query) => matches(part, one, trace, isTrace);
  const childrenOf = (parent: Span) => trace.filter((child) => child.parentSpanId === parent.spanId);
  const below = (parent: Span): Span[] => childrenOf(parent).flatMap((child) => [child, ...below(child)]);
  switch (query.is) {
    case 'text':
      return [one.name, ...places.flat().map(({ text }) => text ?? '')].some((text) =>
        folded(text).includes(folded(query.text)),
      );
    case 'has':
      return under(query.key).flat().length > 0;
    case '=':
      return under(query.key).flat().includes(query.text);
    case '!=':
      return under(query.key).some((texts) => texts.length > 0 && !texts.includes(query.text));
    case 'starts':
      return under(query.key)
        .flat()
        .some((text) => text?.startsWith(query.text));
    case '>':
      return under(query.key)
        .flat()
        .some((text) => text?.trim() && Number(text) > Number(query.text));
    case 'not':
      return isTrace ? !trace.some((other) => matches(query.of, other, trace, true)) : !holds(query.of);
    case 'OR':
      return holds(query.left) || holds(query.right);
    case 'child':
    case 'descendant':
      return trace.some(
        (upper) =>
          matches(query.left, upper, trace, false) &&
          (query.is === 'child' ? childrenOf : below)(upper).some((lower) => matches(query.right, lower, trace, false)),
      );
    default:
      return holds(query.left) && holds(query.right);
  }
}

test('the store finds what a plain evaluator finds', { timeout: 300_000 }, async () => {
  const engine = await testEngine();
  const spans = fc.sample(records, { seed: SEED, numRuns: 150 }).map(({ name, attributes, ofEvent }, index) =>
    span({
      traceId: traceId(1 + Math.floor(index / 3)),
      spanId: spanId(1 + index),
      parentSpanId: index % 3 === 0 ? '' : spanId(index),
      name,
      attributes,
      events: ofEvent.length === 0 ? [] : [{ name: '', time: START, attributes: ofEvent, droppedAttributesCount: 0 }],
    }),
  );
  const asLogs = spans.map((one) => ({ ...one, events: [] }));
  const resource = { 'service.name': 'w' };
  await engine.send(
    traces(spans, resource),
    logs(
      asLogs.map(({ name, attributes, traceId, spanId }) => log({ body: name, attributes, traceId, spanId })),
      resource,
    ),
  );

  const stored = flatten(await engine.exported());

  const ofTraces = fc.asyncProperty(fc.oneof(atom, combined(combined(atom)), related), async (query) => {
    const found = await engine.get('/api/traces', { q: written(query), limit: 1000 });
    const expected = spans.filter((one) =>
      matches(
        query,
        one,
        spans.filter((other) => other.traceId === one.traceId),
        true,
      ),
    );
    expect(found.traces.map((trace: any) => trace.traceId).sort(), JSON.stringify(written(query))).toEqual([
      ...new Set(expected.map((one) => one.traceId)),
    ]);
  });
  await fc.assert(ofTraces, { seed: SEED, numRuns: 90, endOnFailure: true });

  const ofLogs = fc.asyncProperty(fc.oneof(atom, combined(combined(atom))), async (query) => {
    const found = await engine.get('/api/logs', { q: written(query), limit: 1000 });
    const expected = asLogs.filter((one) => matches(query, one, [], false));
    expect(found.logs.map((row: any) => row.spanId).sort(), JSON.stringify(written(query))).toEqual(
      expected.map((one) => one.spanId),
    );
  });
  await fc.assert(ofLogs, { seed: SEED, numRuns: 90, endOnFailure: true });
  expect(flatten(await engine.exported())).toEqual(stored);
});

// Before it had a grammar, a search without operators or double quotes meant that a log has each of its words.
test('words that are pasted from a log still find it', { timeout: 300_000 }, async () => {
  const engine = await testEngine();
  const word = fc.oneof(
    fc.constantFrom(
      'OR',
      'AND',
      'NOT FOUND',
      'IS NOT NULL',
      'NOT yet',
      '&&',
      '||',
      'f(x)',
      "it's",
      'host:port',
      'status:',
    ),
    strung(['a', 'B', '(', ')', '{', '}', "'", '*', ':', '/', '.', '\\', '[', '|', '0x', '?'], 4),
  );
  const lines = fc
    .sample(fc.array(word, { minLength: 1, maxLength: 5 }), { seed: SEED, numRuns: 80 })
    .map((words) => words.join(' '));
  await engine.send(logs(lines.map((body) => log({ body }))));
  const lost = [];
  for (const q of lines) {
    const response = await engine.request('GET', `/api/logs?limit=1000&q=${encodeURIComponent(q)}`);
    const found = ((await response.json()) as any).logs?.map((row: any) => row.body) ?? [];
    if (!found.includes(q)) lost.push(q);
  }
  expect(lost).toEqual([]);
});
