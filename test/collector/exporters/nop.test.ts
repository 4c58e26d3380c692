import { expect, test } from 'vitest';
import { startExporter } from '../../support/components';
import { batch, span } from '../../support/telemetry';

test('accepts a batch and leaves it as it was, and takes no options', async () => {
  const { exporter } = await startExporter('nop', {});
  const input = batch('traces', [span()]);
  const before = structuredClone(input);
  await exporter.export(input);
  expect(input).toEqual(before);
  await expect(startExporter('nop', { path: 'x' })).rejects.toThrow('path: unknown key');
});
