import { Client as McpClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { chromium, expect as expectOnPage, type Page } from '@playwright/test';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import type { FindingsResponse } from '../../electron/features/findings/contract';
import type { LogDetail, LogsResponse } from '../../electron/features/logs/contract';
import type { ChartResponse } from '../../electron/features/metrics/contract';
import type { TracesResponse, TraceSummaryResponse } from '../../electron/features/traces/contract';
import { browserLaunchOptions } from '../support/browser';
import { CLI } from '../support/product';
import { sendFaultyTraffic, sendHealthyTraffic, startApps, type Apps } from './scenario';
import type { SentRequest } from './servers';
import { SPAN_KIND, storedReports, storedSpans, type StoredSpan } from './stored';

const SERVERS = ['spring', 'fastapi', 'express'] as const;
type Server = (typeof SERVERS)[number];

const PLANTED = {
  spring: {
    slowCall: /pause\(/,
    loop: 'GET /shelf',
    repeated: /from author/i,
    ownFrame: /LibraryController\.lateFee \(LibraryController\.java:\d+\)/,
  },
  fastapi: { slowCall: /pause\(/, loop: 'GET /shelf', repeated: /from author/i, ownFrame: /late_fee \(.*main\.py:/ },
  express: { slowCall: /\/overdue$/, loop: 'GET /shelf', repeated: /\/authors\//, ownFrame: /lateFee \(.*server\.js:/ },
  // The page's slow call is FastAPI's query, two services down from a click that ended long before.
  browser: { slowCall: /pause\(/, loop: 'click', repeated: /\/api\/authors\//, ownFrame: /lateFee \(.*page\.js:/ },
};
const EXCEPTION = 'No tariff for 12 days';
const SLOW_CALL_MS = 1500;

const REQUEST_METRICS = {
  spring: { name: 'http.server.request.duration', statusKey: 'http.response.status_code' },
  fastapi: { name: 'http.server.duration', statusKey: 'http.status_code' },
  express: { name: 'http.server.request.duration', statusKey: 'http.response.status_code' },
};

/** A server counts a request a moment after it has answered it. */
const COUNTING_LAG_MS = 1000;
/** Reports of no traffic on both sides let the chart's whole area be checked. */
const QUIET_MS = 5000;
const PATIENTLY = { timeout: 120_000, interval: 500 };

let apps: Apps;
let spans: StoredSpan[];
let faultsBeganAt: number;
const mcp = new McpClient({ name: 'apps-test', version: '0' });

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);
const reportsOf = (server: Server) => storedReports(apps.spanlight, server, REQUEST_METRICS[server].name);
const targetOf = ({ attributes }: StoredSpan) =>
  attributes['db.query.text'] ?? attributes['db.statement'] ?? attributes['url.full'] ?? attributes['http.url'] ?? '';

async function ask(name: string, args: Record<string, unknown>) {
  const { content, isError } = (await mcp.callTool({ name, arguments: args })) as any;
  expect(isError, content[0].text).toBeFalsy();
  return content[0].text as string;
}

async function untilRequestsAreReported(server: Server) {
  const { requests } = apps.servers[server];
  await vi.waitFor(async () => {
    const newest = (await reportsOf(server)).map((reports) => reports.at(-1)!);
    expect(sum(newest.map(({ count }) => count)), `requests that ${server} reported`).toBe(requests.length);
    for (const { timeMs } of newest) expect(timeMs).toBeGreaterThan(requests.at(-1)!.answeredAt + QUIET_MS);
  }, PATIENTLY);
}

async function untilSpansAreStored() {
  const fetches = apps.page.requestedUrls.filter((url) => url.includes('/api/'));
  return vi.waitFor(async () => {
    const stored = await storedSpans(apps.spanlight);
    const count = (service: string, kind: number) =>
      stored.filter((span) => span.service === service && span.kind === kind).length;
    for (const server of SERVERS) expect(count(server, SPAN_KIND.server)).toBe(apps.servers[server].requests.length);
    expect(count('browser', SPAN_KIND.client)).toBe(fetches.length);
    return stored;
  }, PATIENTLY);
}

beforeAll(async () => {
  apps = await startApps();
  await Promise.all(
    SERVERS.map(async (server) => {
      await apps.servers[server].request('/books');
      await untilRequestsAreReported(server);
    }),
  );
  await sendHealthyTraffic(apps);
  faultsBeganAt = Date.now();
  await sendFaultyTraffic(apps);
  await Promise.all(SERVERS.map(untilRequestsAreReported));
  spans = await untilSpansAreStored();
  // Once `exec` has ended, no late copy of a log can arrive.
  await Promise.all([apps.page, ...Object.values(apps.servers)].map((app) => app.stop()));
  const args = [CLI, 'mcp', '--data-dir', apps.spanlight.dataDir];
  await mcp.connect(new StdioClientTransport({ command: process.execPath, args }));
});

afterAll(async () => {
  await mcp.close();
  await apps?.stop();
});

async function tracesBegunBy(service: string, params: Record<string, string> = {}) {
  const { traces } = await apps.spanlight.get<TracesResponse>('/api/traces', { limit: 10_000, ...params });
  return traces.filter(({ rootService }) => rootService === service);
}

/** The last trace that the app began for one of its planted faults. */
function traceOfFault(service: string, path: string) {
  const isRootHere = (span: StoredSpan) => span.service === service && !span.parentSpanId;
  const begunHere = new Set(spans.filter(isRootHere).map(({ traceId }) => traceId));
  const span = spans.findLast(
    ({ traceId, name, attributes }) =>
      begunHere.has(traceId) && (name === `GET ${path}` || attributes.target_xpath?.includes(`"${path.slice(1)}"`)),
  );
  expect(span, `a trace of ${path} in ${service}`).toBeDefined();
  return span!.traceId;
}

const reminderCount = () => apps.servers.fastapi.requests.filter(({ path }) => path.includes('remind')).length;

const summaryOf = (traceId: string) => apps.spanlight.get<TraceSummaryResponse>(`/api/traces/${traceId}/summary`);

async function findings(params: Record<string, string> = {}) {
  return (await apps.spanlight.get<FindingsResponse>('/api/findings', { limit: 1000, ...params })).findings;
}

describe('the run', () => {
  test.each(SERVERS)('%s failed on /fine alone', (server) => {
    const failed = apps.servers[server].requests.filter(({ status }) => status !== 200);
    expect(failed).toMatchObject([{ path: '/fine', status: 500 }]);
  });

  test('two Express workers answered, under one resource', () => {
    expect(new Set(apps.servers.express.requests.map(({ worker }) => worker)).size).toBe(2);
    const resources = spans.filter(({ service }) => service === 'express').map(({ resource }) => resource);
    for (const resource of resources) expect(resource).toEqual(resources[0]);
  });

  test('no cloud detector and no call beyond loopback shows', () => {
    const resourceKeys = new Set(spans.flatMap(({ resource }) => Object.keys(resource)));
    expect([...resourceKeys].filter((key) => /^(cloud|cloudfoundry|aws|azure|gcp|faas|k8s)\./.test(key))).toEqual([]);

    const urls = [...apps.page.requestedUrls, ...spans.map(targetOf).filter((target) => target.startsWith('http'))];
    const peers = spans.flatMap(({ attributes }) =>
      ['server.address', 'net.peer.name', 'network.peer.address'].flatMap((key) => attributes[key] ?? []),
    );
    expect(new Set([...urls.map((url) => new URL(url).hostname), ...peers])).toEqual(new Set(['127.0.0.1']));

    for (const server of SERVERS) {
      expect(apps.servers[server].printed()).not.toMatch(/169\.254\.|metadata\.google|MetadataLookup/i);
    }
  });

  test('Spanlight refused nothing', async () => {
    expect((await apps.spanlight.status()).refusals).toEqual([]);
  });
});

describe.each(Object.entries(PLANTED))('the faults of %s', (service, planted) => {
  test('the slow call has the most time on the critical path', async () => {
    const traceId = traceOfFault(service, '/report');
    const slowCalls = spans.filter((span) => span.traceId === traceId && planted.slowCall.test(targetOf(span)));
    expect(slowCalls).toHaveLength(1);

    const [most] = (await summaryOf(traceId)).criticalPath;
    expect(most!.spanId).toBe(slowCalls[0]!.spanId);
    expect(most!.ns / 1e6).toBeGreaterThan(SLOW_CALL_MS * 0.9);

    const row = (await ask('get_trace', { traceId })).split('\n').find((line) => line.endsWith(`key=${most!.key}`));
    expect(Number(/critical ([\d.]+)ms/.exec(row ?? '')?.[1])).toBeGreaterThan(SLOW_CALL_MS * 0.9);
  });

  test('the N+1 is one finding, under the name of its request', async () => {
    const found = (await findings()).filter(
      ({ rule, services }) => rule === 'repeated-query' && services.includes(service),
    );
    expect(found).toMatchObject([
      {
        level: 'warning',
        title: expect.stringMatching(new RegExp(`^${planted.loop} .*\\b12 times`)),
        detail: expect.stringMatching(planted.repeated),
        count: 1,
        examples: [{ traceId: traceOfFault(service, '/shelf') }],
      },
    ]);
    expect(await ask('get_findings', { query: `service=${service}` })).toContain(found[0]!.title);
  });

  test("one trace failed, and its cause is the exception, with the app's own frame", async () => {
    const traceId = traceOfFault(service, '/fine');
    expect(await tracesBegunBy(service, { q: 'status=error' })).toMatchObject([{ traceId }]);

    const { cause } = await summaryOf(traceId);
    expect(cause?.failure).toContain(EXCEPTION);
    expect(await ask('get_trace', { traceId })).toContain(EXCEPTION);
    expect(await ask('get_record', { type: 'span', key: cause!.key })).toMatch(planted.ownFrame);
  });

  test('the planted exceptions are its only errors, and each throw counts once', async () => {
    const { groups } = await apps.spanlight.get('/api/errors', { q: `service=${service}` });
    const reminders = service === 'fastapi' ? [{ type: 'ConnectionError', count: reminderCount() }] : [];
    expect(groups).toMatchObject([
      ...reminders,
      {
        message: EXCEPTION,
        count: 1,
        frame: { name: expect.stringMatching(/late_?fee/i) },
        recent: [{ traceId: traceOfFault(service, '/fine') }],
      },
    ]);
  });
});

describe('three clicks from the first screen', () => {
  const shows = expectOnPage.configure({ timeout: 30_000 });

  async function inBrowser(use: (page: Page) => Promise<void>) {
    const browser = await chromium.launch(await browserLaunchOptions());
    try {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      await page.goto(apps.spanlight.uiUrl);
      await use(page);
    } finally {
      await browser.close();
    }
  }

  test('find the slow customer, and open one of their requests', () =>
    inBrowser(async (page) => {
      await page.getByRole('button', { name: 'Explain', exact: true }).click();
      const firstOf = (name: string) => page.getByRole('group', { name }).getByRole('listitem').first();
      await shows(firstOf('Where the extra time went')).toContainText(/SELECT.*fastapi/);
      const strongest = firstOf('What sets them apart').getByRole('button').first();
      await shows(strongest).toContainText('http.request.header.x_customer = initech');

      await strongest.click();
      const list = page.getByRole('region', { name: 'Trace list' });
      const theirs = apps.servers.fastapi.requests.filter(({ headers }) => headers['x-customer'] === 'initech');
      await shows(list.getByRole('heading')).toHaveText(`${theirs.length} traces`);

      await list.getByRole('option').first().click();
      await shows(page.getByRole('group', { name: 'Summary' })).toContainText(/Most time.*SELECT/);
    }));

  test('find the commonest exception, its line and its latest occurrence', () =>
    inBrowser(async (page) => {
      await page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name: 'Problems' }).click();
      const commonest = page.getByRole('listbox', { name: 'Errors' }).getByRole('option').first();
      await shows(commonest).toContainText('ConnectionError');

      await commonest.click();
      const pane = page.getByRole('region', { name: 'Error', exact: true });
      await shows(pane).toContainText(`${reminderCount()} times`);
      await shows(pane).toContainText(/Thrown in\s*send_reminder .*main\.py:\d+/);

      await pane.getByRole('button', { name: 'Open the latest' }).click();
      await shows(page).toHaveURL(/\/(logs|traces)\?/);
      await shows(page.getByText('The mailbox of umbrella is full').first()).toBeVisible();
    }));
});

describe('findings', () => {
  async function warnings(params?: Record<string, string>) {
    return (await findings(params))
      .filter(({ level, rule }) => level !== 'info' && rule !== 'shared-resource')
      .map(({ rule, services }) => `${rule} in ${services}`);
  }

  test('start-up and the healthy routes raise no warning', async () => {
    expect(await warnings({ to: `${faultsBeganAt}000000` })).toEqual([]);
  });

  test('the planted N+1s are the only warnings', async () => {
    const planted = Object.keys(PLANTED).map((service) => `repeated-query in ${service}`);
    expect((await warnings()).sort()).toEqual(planted.sort());
  });

  test('only the Express workers are said to share a resource', async () => {
    expect((await findings()).filter(({ rule }) => rule === 'shared-resource')).toMatchObject([
      { services: ['express'], fix: expect.stringContaining('service.instance.id') },
    ]);
  });

  test('none is about a record that exec made', async () => {
    const logs = (await findings()).flatMap(({ examples }) => examples).filter(({ signal }) => signal === 'logs');
    const details = await Promise.all(logs.map(({ key }) => apps.spanlight.get<LogDetail>(`/api/logs/${key}`)));
    expect(details.filter(({ source }) => source.scope.name === 'spanlight.exec')).toEqual([]);
  });
});

describe.each(SERVERS)('the logs of %s', (server) => {
  async function logs(words = '') {
    const params = { q: `service=${server} ${words}`, column: 'log.iostream', limit: 10_000 };
    const answer = await apps.spanlight.get<LogsResponse>('/api/logs', params);
    return answer.logs.map((log) => ({ ...log, isCaptured: log.columns![0] !== null }));
  }
  const requestsTo = (path: string) => apps.servers[server].requests.filter((sent) => sent.path.startsWith(path));

  test("each request's log shows once, as the SDK's record with its trace", async () => {
    const written = [
      ...requestsTo('/books').map(() => 'Listing the books'),
      ...requestsTo('/authors/').map(({ path }) => `Looking up author ${path.split('/').at(-1)}`),
    ];
    const shown = (await logs()).filter(({ body }) => /Listing the books|Looking up author/.test(body));
    expect(shown.map(({ body }) => body).sort()).toEqual(written.sort());
    expect(shown.filter(({ traceId, isCaptured }) => !traceId || isCaptured)).toEqual([]);
  });

  test("no printed line repeats a record, the framework's included", async () => {
    const all = await logs();
    const records = all.filter(({ isCaptured }) => !isCaptured).map(({ body }) => body);
    const printed = all.filter(({ isCaptured }) => isCaptured).map(({ body }) => body);
    expect(printed.filter((line) => records.some((record) => line.endsWith(record)))).toEqual([]);
  });

  test('a line that was only printed is kept', async () => {
    expect(await logs('"Printing the report"')).toMatchObject(
      requestsTo('/report').map(() => ({ body: 'Printing the report', isCaptured: true })),
    );
  });

  test("the exception shows once, with the app's own frame", async () => {
    const shown = await logs(`"${EXCEPTION}"`);
    expect(shown).toMatchObject([{ level: 'error' }]);
    const listed = await ask('search_logs', { query: `service=${server} "${EXCEPTION}"` });
    expect(listed.match(/^key=\d+/gm)).toEqual([`key=${shown[0]!.key}`]);
    expect(await ask('get_record', { type: 'log', key: shown[0]!.key })).toMatch(PLANTED[server].ownFrame);
  });
});

describe.each(SERVERS)('the request chart of %s', (server) => {
  const { name, statusKey } = REQUEST_METRICS[server];

  async function chart(measure: string, q = '') {
    const params = { name, service: server, measure, by: 'none', q };
    const { times, groups } = await apps.spanlight.get<ChartResponse>('/api/metrics/chart', params);
    expect(groups).toHaveLength(1);
    return { times, values: groups[0]!.lines[0]!.values };
  }

  /**
   * The area under the rate, between any two steps, is the number of requests sent between them. Reports say no more
   * than between which two of them a request fell, so each edge is as vague as the longest wait for a report. That
   * makes a slow machine loosen the bounds rather than break them.
   */
  async function expectRateOf(requests: SentRequest[], q = '') {
    const waits = (await reportsOf(server)).flatMap((reports) =>
      reports.slice(1).map(({ timeMs }, index) => timeMs - reports[index]!.timeMs),
    );
    const vague = Math.max(...waits) + COUNTING_LAG_MS;
    const { times, values } = await chart('rate', q);
    expect(values.some((rate) => rate! > 0)).toBe(true);
    for (const [first, from] of times.entries()) {
      let area = 0;
      for (let last = first + 1; last < times.length; last++) {
        const to = times[last]!;
        area += ((values[last] ?? 0) * (to - times[last - 1]!)) / 1000;
        const surely = requests.filter(({ sentAt, answeredAt }) => sentAt > from + vague && answeredAt < to - vague);
        const maybe = requests.filter(({ sentAt, answeredAt }) => answeredAt > from - vague && sentAt < to + vague);
        const between = `requests charted from step ${first} to ${last} of ${values.map((rate) => rate?.toFixed(2))}`;
        expect(area, between).toBeGreaterThanOrEqual(surely.length * 0.97);
        expect(area, between).toBeLessThanOrEqual(maybe.length * 1.03);
      }
    }
  }

  test('the total rises to the number of requests sent', async () => {
    const totals = (await chart('total')).values.filter((total) => total !== null);
    expect(totals).toEqual(totals.toSorted((a, b) => a - b));
    expect(totals.at(-1)).toBeCloseTo(apps.servers[server].requests.length);
  });

  test('the rate is the rate at which they were sent', async () => {
    await expectRateOf(apps.servers[server].requests);
  });

  test('the one failure is charted when it happened', async () => {
    const failed = apps.servers[server].requests.filter(({ status }) => status === 500);
    await expectRateOf(failed, `${statusKey}=500`);
    expect((await chart('total', `${statusKey}=500`)).values.at(-1)).toBeCloseTo(1);
  });
});
