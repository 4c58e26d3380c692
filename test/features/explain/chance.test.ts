import { expect, test } from 'vitest';
import { findDifferences } from '../../../electron/features/explain/analysis/differences';
import { Sample } from '../../../electron/features/explain/analysis/sample';
import { seeded } from './support';

const RUNS = 500;

function noise(seed: number) {
  const random = seeded(seed);
  const sample = new Sample(5 + (seed % 60), 150);
  for (let member = 0; member < sample.selectedCount + sample.restCount; member++) {
    for (let key = 0; key < 12; key++)
      sample.addField(member, `text${key}`, `v${Math.floor(random() * (2 + key * key))}`);
    for (let key = 0; key < 3; key++) sample.addField(member, `amount${key}`, random().toFixed(3));
    if (random() < 0.85) sample.addField(member, 'optional', 'yes');
  }
  return sample;
}

test('noise gives a difference in at most one run of a hundred', () => {
  const runs = Array.from({ length: RUNS }, (_, seed) => findDifferences(noise(seed), 10, { times: [] }));
  expect(runs.filter((found) => found.length > 0).length).toBeLessThanOrEqual(RUNS / 100);
}, 60_000);
