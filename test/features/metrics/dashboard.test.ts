import { expect, it } from 'vitest';
import { tempFolder, testEngine } from '../../support/engine';

it('remembers the dashboard through a restart, and through a faulty change', async () => {
  const dataDir = await tempFolder();
  const charts = [{ service: 'cart', name: 'latency', kind: 'histogram', unit: 'ms', measure: 'p99', q: 'route=/pay' }];
  const first = await testEngine({ dataDir });
  expect(await first.get('/api/dashboard')).toEqual({ charts: [] });
  await first.call('PUT', '/api/dashboard', { charts });
  await expect(first.call('PUT', '/api/dashboard', { charts: [{ name: 'x' }] })).rejects.toThrow(/400.*charts.0.kind/);
  await first.stop();

  expect(await (await testEngine({ dataDir })).get('/api/dashboard')).toEqual({ charts });
});
