import { expect, test } from 'vitest';
import { compileValue } from '../../../../electron/collector/component/ottl/compile';
import { logTarget, plain } from './support';

function parsed(converter: string, body: string) {
  const target = logTarget();
  target.log.body = body;
  return plain(compileValue(`${converter}(body)`, 'log').run(target));
}

test('ParseXML gives each element its tag, trimmed content, attributes and children', () => {
  const xml = `<?xml version="1.0"?><!DOCTYPE order>
    <s:order id="7" s:note='a &amp; "b" > c'>
      rush <!-- <skipped/> -->
      <größe>&#52;&#x32; &lt;</größe >
      <gift />
      <![CDATA[ <now> &amp; ]]>
    </s:order>`;
  expect(parsed('ParseXML', xml)).toEqual({
    tag: 'order',
    content: 'rush<now> &amp;',
    attributes: { id: '7', note: 'a & "b" > c' },
    children: [{ tag: 'größe', content: '42 <' }, { tag: 'gift' }],
  });
});

test.each([
  ['<cart id="1">stray <item>tea</item><!-- note --></cart>', { cart: { item: 'tea' } }],
  ['<cart><n>1</n><by><id>u</id></by><n><![CDATA[<2>]]></n></cart>', { cart: { n: ['1', '<2>'], by: { id: 'u' } } }],
  ['<cart><n>1</n><n/><none><deeper/></none></cart>', { cart: { n: ['1'] } }],
  ['<a>1</a><b>2</b>', { a: '1', b: '2' }],
])('ParseSimplifiedXML of %s', (xml, expected) => {
  expect(parsed('ParseSimplifiedXML', xml)).toEqual(expected);
});

test.each([
  ['plain text', 'has no element'],
  ['<a/><b/>', 'one root element'],
  ['<a><b></a></b>', 'malformed'],
  ['</a>', 'malformed'],
  ['<a b=1/>', 'malformed at character 6'],
  ['<a><!-- open</a>', 'malformed at character 8'],
  ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'no known entity'],
  ['<?xml version="1.0"?><a b = "1"><c d=2/></a>', 'malformed at character 38'],
  ['<a><b/>', 'ends inside an element'],
  ['<a>this & that</a>', 'no known entity'],
  ['<a>&#x110000;</a>', 'no known entity'],
  ['<a>'.repeat(101) + '</a>'.repeat(101), 'nested over 100 deep'],
  ['<a>'.repeat(100_000), 'nested over 100 deep'],
])('ParseXML refuses case %#', (xml, message) => {
  expect(() => parsed('ParseXML', xml)).toThrow(message);
});
