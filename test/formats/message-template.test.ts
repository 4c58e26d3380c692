import { expect, test } from 'vitest';
import { renderTemplate } from '../../electron/formats/log-text/message-template';
import { toAttributes } from '../../electron/otlp/attributes';
import type { Value } from '../../electron/otlp/model';

const filled = (body: string, values: Record<string, Value>) =>
  renderTemplate({ body, attributes: toAttributes(values) });

test.each<[string, Value, string]>([
  ['{V}', 12.5, '12.5'],
  ['{V}', 9007199254740993n, '9007199254740993'],
  ['{V}', true, 'True'],
  ['{V}', null, '(null)'],
  ['{V}', ['a', 2n], 'a, 2'],
  ['{V}', '{V} $& {W}', '{V} $& {W}'],
  ['{@V} {$V}', 'x', 'x x'],
  ['[{V,4}|{V,-4}]', 'x', '[   x|x   ]'],
  ['{{V}} is {V}', 1n, '{V} is 1'],
  ['{V} and {Missing}', 1n, '1 and {Missing}'],
  ['{V:0.0}', 12n, '12.0'],
  ['{V:0.0000}', 3.14159, '3.1416'],
  ['{V:#,##0.##}', 1234.5, '1,234.5'],
  ['{V:000}', 7n, '007'],
  ['{V:F2}', '19.9', '19.90'],
  ['{V:N0}', -1234567n, '-1,234,567'],
  ['{V:P1}', 0.256, '25.6 %'],
  ['{V:D4}', 42n, '0042'],
  ['{V:X2}', 255n, 'FF'],
  ['{V:E2}', 1234.5, '1.23E+003'],
  ['{V:yyyy-MM-dd}', '12/24/2024', '12/24/2024'],
])('%s with %s is %s', (template, V, message) => expect(filled(template, { V })).toBe(message));

test('a repeated name takes its values in order', () => {
  const attributes = ['a', 'b'].map((value) => ({ key: 'V', value }));
  expect(renderTemplate({ body: '{V} to {V}', attributes })).toBe('a to b');
});

test.each<[string, Record<string, Value>]>([
  ['GET /users/{id}', { other: 1n }],
  ['{"text":"{id}"}', { id: 1n }],
  ['Matched /users/{id}', { id: 1n, '{OriginalFormat}': 'Matched {Route}' }],
])('%s is no template', (body, values) => expect(filled(body, values)).toBeUndefined());
