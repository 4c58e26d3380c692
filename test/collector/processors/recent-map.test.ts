import { expect, test } from 'vitest';
import { RecentMap } from '../../../electron/shared/recent-map';

test('keeps what is recent or in use, and forgets the rest', () => {
  const map = new RecentMap<number>(3);
  for (let key = 0; key < 20; key++) {
    map.set(`${key}`, key);
    map.get('0');
  }
  expect(['19', '18', '0', '1', '12'].map((key) => map.get(key))).toEqual([19, 18, 0, undefined, undefined]);
});
