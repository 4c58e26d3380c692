import type { Attribute, Value, ValueMap } from '../../../../../otlp/model';
import { groupBy } from '../../../../../shared/group-by';
import { fail } from '../../error';
import { define, text, type Functions } from '../define';
import { readXml, type XmlElement } from './xml-reader';

/** The parts that an element lacks are left out. */
function described({ tag, attributes, texts, children }: XmlElement): ValueMap {
  const entries: Attribute[] = [{ key: 'tag', value: tag }];
  const content = texts.map((each) => each.trim()).join('');
  if (content) entries.push({ key: 'content', value: content });
  if (attributes.size > 0) {
    entries.push({ key: 'attributes', value: { entries: [...attributes].map(([key, value]) => ({ key, value })) } });
  }
  if (children.length > 0) entries.push({ key: 'children', value: children.map(described) });
  return { entries };
}

function parseXml(target: string): ValueMap {
  const [root, ...others] = readXml(target).children;
  return root && others.length === 0 ? described(root) : fail('expected XML with one root element');
}

/** An empty element gives no value, but still makes a list of its namesakes. */
function simplified({ children }: XmlElement): ValueMap {
  const entries = [...groupBy(children, ({ tag }) => tag)].flatMap(([key, namesakes]): Attribute[] => {
    const values = namesakes.flatMap(valueIfAny);
    const [first] = values;
    return first === undefined ? [] : [{ key, value: namesakes.length > 1 ? values : first }];
  });
  return { entries };
}

function valueIfAny(element: XmlElement): Value[] {
  if (element.children.length === 0) return element.texts.filter((each) => each.trim()).slice(0, 1);
  const map = simplified(element);
  return map.entries.length > 0 ? [map] : [];
}

export const xmlConverters: Functions = {
  ParseSimplifiedXML: define([text('target')], (target) => simplified(readXml(target))),
  ParseXML: define([text('target')], parseXml),
};
