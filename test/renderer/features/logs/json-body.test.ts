import fc from 'fast-check';
import { expect, test } from 'vitest';
import { valueToJson } from '../../../../renderer/features/common/values/value-json';
import { jsonTree } from '../../../../renderer/features/logs/json-body';

test('numbers stay as written, keys stay in order, and the last of a repeated key counts', () => {
  const tree = jsonTree(' {"b":1,"2":9007199254740993,"__proto__":[1.0,"007",null],"b":true}')!;
  expect(valueToJson(tree).replace(/\s/g, '')).toBe('{"b":true,"2":9007199254740993,"__proto__":[1.0,"007",null]}');
});

test.each(['plain', '"text"', '[INFO] started', '{"cut":', '['.repeat(200) + ']'.repeat(200)])(
  'text that is no object or array, or too deep, stays text (%#)',
  (text) => expect(jsonTree(text)).toBeUndefined(),
);

test('a tree holds what JSON.parse reads', () => {
  const property = fc.property(fc.json(), (json) => {
    expect(JSON.parse(valueToJson(jsonTree(`[${json}]`)!))).toEqual([JSON.parse(json)]);
  });
  fc.assert(property, { seed: 3 });
});
