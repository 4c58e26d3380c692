import { distinctAttributes } from '../../../../../otlp/attributes';
import type { Attribute, Value, ValueMap } from '../../../../../otlp/model';
import { groupBy } from '../../../../../shared/group-by';
import { fail } from '../../error';
import { define, text, type Functions } from '../define';
import { readXml } from './read';
import { NODE, type XmlNode } from './tree';

const elementsIn = ({ childNodes }: XmlNode): XmlNode[] =>
  childNodes.filter(({ nodeType }) => nodeType === NODE.element);
const textsIn = ({ childNodes }: XmlNode): string[] =>
  childNodes.flatMap(({ isText, nodeValue }) => (isText && nodeValue.trim() ? nodeValue : []));

/** Names lose their prefix, and the parts that an element lacks are left out. */
function described(element: XmlNode): ValueMap {
  const entries: Attribute[] = [{ key: 'tag', value: element.localName }];
  const content = textsIn(element)
    .map((each) => each.trim())
    .join('');
  const attributes = element.attributeNodes.map(({ localName, nodeValue }) => ({ key: localName, value: nodeValue }));
  const children = elementsIn(element);
  if (content) entries.push({ key: 'content', value: content });
  if (attributes.length > 0) entries.push({ key: 'attributes', value: { entries: distinctAttributes(attributes) } });
  if (children.length > 0) entries.push({ key: 'children', value: children.map(described) });
  return { entries };
}

function parseXml(target: string): ValueMap {
  const document = readXml(target);
  const [root, ...others] = elementsIn(document);
  const [first, last] = [document.firstChild, document.childNodes.at(-1)];
  if (first?.nodeName === 'xml' && /encoding=.(?!utf-8)/i.test(first.nodeValue))
    fail('the XML is not declared as UTF-8');
  const hasTail = last?.isText && last.nodeValue.trim() !== '';
  return root && others.length === 0 && !hasTail ? described(root) : fail('expected XML with one root element');
}

/** An empty element gives no value, but still makes a list of its namesakes. */
function simplified(parent: XmlNode): ValueMap {
  const entries = [...groupBy(elementsIn(parent), ({ localName }) => localName)].flatMap(
    ([key, namesakes]): Attribute[] => {
      const values = namesakes.flatMap(valueIfAny);
      const [first] = values;
      return first === undefined ? [] : [{ key, value: namesakes.length > 1 ? values : first }];
    },
  );
  return { entries };
}

function valueIfAny(element: XmlNode): Value[] {
  if (elementsIn(element).length === 0) return textsIn(element).slice(0, 1);
  const map = simplified(element);
  return map.entries.length > 0 ? [map] : [];
}

export const xmlConverters: Functions = {
  ParseSimplifiedXML: define([text('target')], (target) => simplified(readXml(target))),
  ParseXML: define([text('target')], parseXml),
};
