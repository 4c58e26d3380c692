import { expect, test } from 'vitest';
import { processed } from '../../support/components';
import { attributesOf, batch, itemsOf, log } from '../../support/telemetry';

test('applies its actions in order, to the resource alone', async () => {
  const config = `attributes:
    - {action: upsert, key: zone, from_attribute: az}
    - {action: delete, key: az}`;
  const output = await processed('resource', config, batch('logs', [log({ attrs: { az: 'own' } })], { az: 'eu' }));
  expect(attributesOf(output.resources[0].resource)).toEqual({ zone: 'eu' });
  expect(attributesOf(itemsOf(output)[0])).toEqual({ az: 'own' });
});
