import { expect, test } from 'vitest';
import type { TraceFinding } from '../../../electron/features/findings/contract';
import type { TraceResponse } from '../../../electron/features/traces/contract';
import type { Span } from '../../../electron/otlp/model';
import { MS, span, traceId } from '../../support/telemetry';
import { childOf, CLIENT, from, SERVER, sharedEngine, times } from './support';

const { engine, find } = sharedEngine();

const ownFindings = async ({ traceId }: Span) =>
  (await engine().get<{ findings: TraceFinding[] }>(`/api/traces/${traceId}/findings`)).findings;

/** By rule, the names of the spans that a trace's findings mark. */
async function marked(root: Span) {
  const { spans } = await engine().get<TraceResponse>(`/api/traces/${root.traceId}`);
  const namesOf = (keys: number[]) => spans.filter(({ key }) => keys.includes(key)).map(({ name }) => name);
  return Object.fromEntries((await ownFindings(root)).map(({ rule, keys }) => [rule, namesOf(keys)]));
}

test('a trace has only its own findings, at every span that they concern, until they are muted', async () => {
  const [busy, named, clean] = ['GET /cart', 'GET /users/17', 'GET /'].map((name, n) =>
    span({ traceId: traceId(n + 1), name, kind: SERVER }),
  );
  const queries = times(10, (n) =>
    childOf(busy, { name: 'query', kind: CLIENT, attrs: { 'db.query.text': `SELECT a FROM b WHERE id = ${n}` } }),
  );
  const login = childOf(busy, { name: 'login', attrs: { password: 'hunter2' } });
  const early = childOf(named, { name: 'early', kind: SERVER, startTime: named.startTime - 50n * MS });
  const others = times(2, (n) => span({ traceId: traceId(n + 10), name: `GET /users/${n}` }));
  const all = await find(from('shop', busy, named, clean, login, ...queries, ...others), from('bank', early));

  expect(await marked(busy)).toEqual({ 'secret-in-telemetry': ['login'], 'repeated-query': times(10, () => 'query') });
  expect(await marked(named)).toEqual({ 'id-in-span-name': ['GET /users/17'], 'clock-skew': ['early'] });
  expect(await marked(clean)).toEqual({});
  const own = [...(await ownFindings(busy)), ...(await ownFindings(named))];
  expect(own.map(({ id }) => id).sort()).toEqual(all.map(({ id }) => id).sort());
  expect(JSON.stringify(own)).not.toContain('hunter2');

  await engine().call('POST', `/api/findings/${own[0].id}/mute`, {});
  expect(Object.keys(await marked(busy))).toEqual(['repeated-query']);
});
