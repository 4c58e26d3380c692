import type { Page } from '@playwright/test';
import { toAttributes } from '../../electron/otlp/attributes';
import {
  at,
  counter,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  numberPoint,
  summaryPoint,
} from '../support/metric-points';
import { metrics, span, traces } from '../support/telemetry';
import { expect, expectAccessible, goToView, test } from './fixtures';

const open = (page: Page, name: string) => page.getByRole('treeitem', { name }).click();
const legend = (page: Page) => page.getByRole('table', { name: 'Lines' }).locator('tbody tr');

/** Counts the pixels that have a hue, which axes and grid lines lack. */
function colouredPixels(page: Page, chart: string) {
  return page
    .getByRole('group', { name: chart })
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, index) => index % 4 === 0 && data[index + 3]! > 100 && data[index + 2]! - red > 80)
        .length;
    });
}

test('each type of metric gets its chart, even from one point', async ({ page, app }) => {
  await goToView(page, 'Metrics');
  await app.product.send(
    metrics([
      gauge('<b>memory</b>', [numberPoint(0, 10, 2_500_000)], 'By'),
      counter('orders', [numberPoint(0, 10, 30n)]),
      histogram('latency', [histogramPoint(0, 10, [10, 20, 40], [20, 60, 20, 0])]),
      metric('sizes', {
        type: 'exponentialHistogram',
        temporality: 2,
        points: [exponentialPoint(0, 10, { positive: [2, 9] })],
      }),
      metric('pauses', { type: 'summary', points: [summaryPoint(0, 10, 2, 1, [[0.95, 0.25]])] }, 's'),
    ]),
  );
  await expect(page.getByRole('article', { name: 'latency' })).toBeVisible();
  await expectAccessible(page);
  for (const [name, chart, lines] of [
    ['<b>memory</b>', 'Value', [/2.5 MB$/]],
    ['orders', 'Rate', [/3\/s$/]],
    ['pauses', 'Quantiles', [/p95.*250 ms$/]],
    ['sizes', 'Percentiles', [/p50.*5.66$/, /p90/, /p99/]],
    ['latency', 'Percentiles', [/p50.*15 ms$/, /p90.*30 ms$/, /p99.*39 ms$/]],
  ] as const) {
    await open(page, name);
    await expect(legend(page)).toHaveText(lines);
    await expect.poll(() => colouredPixels(page, `${chart} of ${name}`)).toBeGreaterThan(5);
  }
  await expect.poll(() => colouredPixels(page, 'Heatmap of latency')).toBeGreaterThan(1000);
  await page.getByRole('radio', { name: 'Raw points' }).click();
  await expect(page.getByRole('table', { name: 'Raw points' })).toContainText('buckets [20, 60, 20, 0]');
  await expectAccessible(page);
});

test('a chart is grouped, filtered, kept live, pinned and brushed', async ({ page, app }) => {
  const report = (time: number, counts: number[]) => {
    const labels = [
      ['/pay', 'ok'],
      ['/pay', 'failed'],
      ['/cart', 'ok'],
    ];
    const points = labels.map(([route, outcome], index) =>
      numberPoint(0, time, counts[index]!, { attributes: toAttributes({ route: route!, outcome: outcome! }) }),
    );
    return metrics([counter('requests', points)]);
  };
  await app.product.send(report(10, [40, 10, 20]));
  await goToView(page, 'Metrics');
  await open(page, 'requests');
  await expect(legend(page)).toHaveCount(3);

  await page.getByRole('button', { name: 'Group by' }).click();
  await page.getByRole('menuitem', { name: 'route' }).click();
  await expect(legend(page)).toHaveText([/\/pay.*5\/s$/, /\/cart.*2\/s$/]);
  await legend(page).getByRole('button', { name: '/pay', exact: true }).click();
  await page.getByRole('menuitem', { name: 'Filter by this' }).click();
  await app.product.send(report(20, [100, 20, 20]));
  await expect(legend(page)).toHaveText([/\/pay.*7\/s$/]);

  await page.getByRole('button', { name: 'Pin', exact: true }).click();
  await expect(page.getByRole('button', { name: 'Pinned' })).toBeVisible();
  const area = (await page.locator('.u-over').boundingBox())!;
  await page.mouse.move(area.x + area.width / 2, area.y + 40);
  await page.mouse.down();
  await page.mouse.move(area.x + area.width * 0.8, area.y + 40, { steps: 3 });
  await page.mouse.up();
  await expect(page).toHaveURL(/from=\d+&to=\d+/);
  await page.goBack();
  await expect(legend(page)).toHaveCount(1);

  await page.goto(`${app.product.origin}/metrics`);
  await expect(page.getByRole('article')).toContainText(/Rate by route where attr.route=\/pay.*7\/s/);
  await page.getByRole('button', { name: 'Unpin' }).click();
  await expect(page.getByText('until you pin your own')).toBeVisible();
});

test('a histogram from two workers shows its count, its sum and why they are one line', async ({ page, app }) => {
  const points = [histogramPoint(0, 10, [1], [0, 1], { sum: 30 }), histogramPoint(1, 11, [1], [0, 1], { sum: 300 })];
  await app.product.send(metrics([metric('tokens', { type: 'histogram', temporality: 2, points }, '{token}')]));
  await goToView(page, 'Metrics');
  await open(page, 'tokens');
  await page.getByRole('radio', { name: 'Count', exact: true }).click();
  await expect(legend(page).getByRole('cell').last()).toHaveText('2');
  await page.getByRole('radio', { name: 'Sum', exact: true }).click();
  await expect(legend(page).getByRole('cell').last()).toHaveText('330');
  await expect(page.getByText('2 processes report with the same resource')).toBeVisible();
});

test('an exemplar opens its trace', async ({ page, app }) => {
  const slow = span({ name: 'the slow one' });
  const exemplars = [{ time: at(5), value: 18, traceId: slow.traceId, spanId: slow.spanId, filteredAttributes: [] }];
  await app.product.send(
    traces([slow]),
    metrics([histogram('latency', [histogramPoint(0, 10, [10, 20], [1, 1, 0], { exemplars })])]),
  );
  await goToView(page, 'Metrics');
  await open(page, 'latency');
  await page
    .getByRole('region', { name: 'Metric', exact: true })
    .getByRole('button', { name: 'exemplar 18 ms' })
    .click();
  await expect(page).toHaveURL(new RegExp(`/traces\\?trace=${slow.traceId}`));
  await expect(page.getByRole('treeitem', { name: 'the slow one' })).toBeVisible();
  await page.goBack();
  await page.getByRole('radio', { name: 'Exemplars (1)' }).click();
  await page.getByRole('button', { name: slow.traceId }).press('Enter');
  await expect(page.getByRole('treeitem', { name: 'the slow one' })).toBeVisible();
});

test('of 10,000 series the top are drawn and the rest counted', async ({ page, app }) => {
  const points = Array.from({ length: 10_000 }, (_, user) =>
    numberPoint(0, 10, user, { attributes: toAttributes({ user: `u${user}` }) }),
  );
  await app.product.send(metrics([gauge('baskets', points)]));
  await goToView(page, 'Metrics');
  await open(page, 'baskets');
  await expect(legend(page).first()).toContainText('u9999');
  await expect(page.getByText('9,990 more series')).toBeVisible();
  await expect(page.getByRole('table', { name: 'Attributes' })).toContainText(/user\s*10,000/);
});

test('Escape closes a metric, as it does the detail of other views', async ({ page, app }) => {
  const point = { timeUnixNano: '1700000000000000000', asInt: 1 };
  const scopeMetrics = [{ metrics: [{ name: 'queue.depth', gauge: { dataPoints: [point] } }] }];
  await app.product.post('metrics', JSON.stringify({ resourceMetrics: [{ scopeMetrics }] }));
  await goToView(page, 'Metrics');
  await open(page, 'queue.depth');
  const detail = page.getByRole('region', { name: 'Metric', exact: true });
  await expect(detail).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(detail).toBeHidden();
});

test('a service opens with its usual charts, which the dashboard shows as a figure or a share', async ({
  page,
  app,
}) => {
  const served = (status: bigint, count: number) =>
    histogramPoint(0, 10, [10, 20], [0, count, 0], {
      attributes: toAttributes({ 'http.response.status_code': status }),
    });
  const used = (type: string, pool: string, bytes: number) =>
    numberPoint(0, 10, bytes, { attributes: toAttributes({ 'jvm.memory.type': type, pool }) });
  const memory = [used('heap', 'eden', 1e6), used('heap', 'old', 3e6), used('non_heap', 'code', 6e6)];
  const sent = [
    counter('jvm.class.loaded', [numberPoint(0, 10, 30n)]),
    gauge('jvm.memory.used', memory, 'By'),
    histogram('http.server.request.duration', [served(200n, 60), served(404n, 10), served(503n, 10)]),
  ];
  await app.product.send(metrics(sent, { 'service.name': 'shop' }));
  await page.goto(new URL('/metrics?service=shop', page.url()).href);
  const card = (name: string) => page.getByRole('article', { name });
  await expect(page.getByRole('article')).toHaveText([
    /^Requests.*8\/s$/,
    /^Errors.*1\/s$/,
    /^Latency/,
    /^Heap.*4 MB$/,
    /^jvm.class.loaded/,
  ]);
  for (const name of ['Requests', 'Errors', 'Heap']) {
    await card(name).getByRole('button', { name: 'Pin to dashboard' }).click();
    await expect(card(name).getByRole('button', { name: 'Unpin' })).toBeVisible();
  }
  await page.getByRole('button', { name: 'Close service' }).click();
  for (const [name, display] of Object.entries({ Requests: 'Share', Errors: 'Share', Heap: 'Single figure' })) {
    await card(name).getByRole('button', { name: 'Show as' }).click();
    await page.getByRole('menuitem', { name: display }).click();
  }
  await expect(card('Heap').getByRole('strong')).toHaveText('4 MB');
  await page.reload();
  await expect(card('Requests').getByRole('listitem')).toHaveText(['200 60 75%', /10 13%$/, /10 13%$/]);
  await expect(card('Errors')).toContainText('13%10 of 80');
  await expectAccessible(page);
});
