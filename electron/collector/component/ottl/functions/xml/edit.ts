/** The converters that pick parts of an XML text with an XPath. */
import { createRequire } from 'node:module';
import { fail } from '../../error';
import { asString } from '../../values';
import { define, fixedText, optional, parameter, text, writtenOut, type Functions, type Parameter } from '../define';
import { readXml } from './read';
import { escapeXml, NODE, writeXml, XmlNode } from './tree';

/** The package's own types would bring the browser's DOM into the engine. */
interface XPathLibrary {
  parse(expression: string): {
    evaluate(options: { node: XmlNode; namespaces: (prefix: string) => string }): { toArray?(): XmlNode[] };
  };
}

type Select = (document: XmlNode) => XmlNode[];

/** The library loads with the first config that has an XPath. */
function compileXPath(expression: string): Select {
  const library = createRequire(import.meta.url)('xpath') as XPathLibrary;
  let parsed: ReturnType<XPathLibrary['parse']>;
  try {
    parsed = library.parse(expression);
  } catch {
    fail(`${JSON.stringify(expression)} is not an XPath 1.0 expression`);
  }
  return (node) => parsed.evaluate({ node, namespaces: (prefix) => prefix }).toArray?.() ?? [];
}

const xPath = writtenOut(parameter((value) => compileXPath(asString(value)))('x_path'));
const xPathOr = (fallback: string): Parameter<Select> => {
  let select: Select | undefined;
  const given = parameter((value) => compileXPath(asString(value) || fallback))('x_path');
  return { ...writtenOut(given), absent: () => (select ??= compileXPath(fallback)) };
};

function edited(source: string, select: Select, edit: (matches: XmlNode[]) => void): string {
  const document = readXml(source);
  edit(select(document));
  return writeXml(document);
}

/** As in the Collector, an attribute with a prefix stays. */
function remove(matches: XmlNode[]): void {
  const doomed = new Set(matches.filter(({ nodeType, prefix }) => nodeType !== NODE.attribute || prefix === null));
  const kept = (nodes: XmlNode[]): XmlNode[] => nodes.filter((node) => !doomed.has(node));
  for (const parent of new Set(matches.map(({ parentNode }) => parentNode))) {
    parent?.setChildren(kept(parent.childNodes)).setAttributes(kept(parent.attributeNodes));
  }
}

const holdsChildren = ({ nodeType }: XmlNode): boolean => nodeType === NODE.element || nodeType === NODE.document;
const elementOf = (name: string, content: string): XmlNode =>
  new XmlNode(NODE.element, name).setChildren([new XmlNode(NODE.text, '', content)]);

function attributesToElements(matches: XmlNode[]): void {
  const attributes = matches.filter(({ nodeType }) => nodeType === NODE.attribute);
  for (const { parentNode, localName, nodeValue } of attributes)
    parentNode?.childNodes.push(elementOf(localName, nodeValue));
  remove(attributes);
}

/** Text that is all that its element holds stays as it is. */
function textToElements(parent: XmlNode, name: string): void {
  const { childNodes } = parent;
  const texts = childNodes.filter(({ nodeType }) => nodeType === NODE.text).length;
  const elements = childNodes.filter(holdsChildren);
  for (const element of elements) textToElements(element, name);
  if (texts === 1 && elements.length === 0) return;
  parent.setChildren(childNodes.map((node) => (node.nodeType === NODE.text ? elementOf(name, node.nodeValue) : node)));
}

function pick(node: XmlNode): string {
  if (node.nodeType === NODE.element) return writeXml(node);
  return node.isText || node.nodeType === NODE.attribute ? escapeXml(node.nodeValue) : '';
}

export const xpathConverters: Functions = {
  ConvertAttributesToElementsXML: define([text('target'), xPathOr('//@*')], (target, select) =>
    edited(target, select, attributesToElements),
  ),
  ConvertTextToElementsXML: define(
    [text('target'), xPathOr('/'), optional(fixedText('element_name'))],
    (target, select, name) =>
      edited(target, select, (matches) => matches.forEach((node) => textToElements(node, name || 'value'))),
  ),
  GetXML: define([text('target'), xPath], (target, select) => target && select(readXml(target)).map(pick).join('')),
  InsertXML: define([text('target'), xPath, text('sub_document')], (target, select, addition) => {
    const added = readXml(addition).childNodes;
    const insert = (matches: XmlNode[]): void => {
      for (const node of matches) {
        if (!holdsChildren(node)) fail('the XPath must pick elements');
        node.childNodes = [...node.childNodes, ...added];
      }
    };
    return target && edited(target, select, insert);
  }),
  RemoveXML: define([text('target'), xPath], (target, select) => target && edited(target, select, remove)),
};
