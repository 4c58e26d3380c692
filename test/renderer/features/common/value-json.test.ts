import { expect, test } from 'vitest';
import { valueToJson } from '../../../../renderer/features/common/values/value-json';

test('copied JSON keeps each value and its type', () => {
  const items = [
    { type: 'int', text: '9007199254740993' },
    { type: 'double', text: '1.0' },
    { type: 'double', text: 'NaN' },
    { type: 'string', text: '007' },
    { type: 'empty' },
    { type: 'map', entries: [] },
  ];
  const json = valueToJson({ type: 'map', entries: [{ key: 'a"b', value: { type: 'array', items } }] });
  expect(json.replace(/\s/g, '')).toBe('{"a\\"b":[9007199254740993,1.0,"NaN","007",null,{}]}');
});
