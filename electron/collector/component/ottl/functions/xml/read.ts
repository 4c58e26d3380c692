/** Reads XML as leniently as Go does. No entity but XML's own five is known. */
import {
  parseXml,
  XmlCdata,
  XmlComment,
  XmlElement,
  XmlError,
  XmlProcessingInstruction,
  XmlText,
} from '@rgrove/parse-xml';
import { MAX_VALUE_DEPTH } from '../../../../../otlp/limits';
import { fail } from '../../error';
import { NODE, XmlNode } from './tree';

/** The Collector takes several roots and the parser one, so the text is wrapped. What may only precede a root goes. */
const WRAPPER = 'spanlight-document';
const DECLARATION = /^\s*<\?xml\s([^>]*)\?>/;
const MARKUP =
  /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<!DOCTYPE[^[<>]*(?:\[[^\]]*(?:\]\s*>|$)|>)|<[^\s<>!?/"'][^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*>/gs;
/** Goes after each attribute's name, with a number, since Go lets a name repeat and the parser does not. */
const NAME_MARK = '·';

/** Also keeps the line breaks in an attribute, which the parser would read as spaces. */
function loosened(markup: string): string {
  if (markup.startsWith('<!')) return markup.startsWith('<!DOCTYPE') ? '' : markup;
  let count = 0;
  return markup.replace(/(?<!\s)\s*=\s*("[^"]*"|'[^']*')/g, (_, value: string) => {
    const kept = value.replace(/\r\n?|\n/g, '&#10;').replaceAll('\t', '&#9;');
    return `${NAME_MARK}${count++}=${kept}`;
  });
}

const tooDeep = (): never => fail(`the XML is nested over ${MAX_VALUE_DEPTH} deep`);

function childrenOf({ children }: XmlElement, depth: number): XmlNode[] {
  if (depth > MAX_VALUE_DEPTH) tooDeep();
  return children.flatMap((child) => {
    if (child instanceof XmlText)
      return new XmlNode(child instanceof XmlCdata ? NODE.cdata : NODE.text, '', child.text);
    if (child instanceof XmlComment) return new XmlNode(NODE.comment, '', child.content);
    if (child instanceof XmlProcessingInstruction) return new XmlNode(NODE.instruction, child.name, child.content);
    const attributes = Object.entries(child.attributes).map(
      ([name, value]) => new XmlNode(NODE.attribute, name.slice(0, name.lastIndexOf(NAME_MARK)), value),
    );
    return new XmlNode(NODE.element, child.name).setAttributes(attributes).setChildren(childrenOf(child, depth + 1));
  });
}

/** The parser's own messages quote the text. */
function refuse(error: unknown, end: number, placeInSource: (at: number) => number): never {
  if (error instanceof RangeError) tooDeep();
  if (!(error instanceof XmlError)) throw error;
  if (/^[^\n]*(?:reference|Named entity)/.test(error.message)) fail('the XML has an & that starts no known entity');
  return fail(
    error.pos >= end
      ? 'the XML ends inside an element'
      : `the XML is malformed at character ${placeInSource(error.pos) + 1}`,
  );
}

/** Gives a document, which has at least one element. Errors quote none of the text, which may be a secret. */
export function readXml(source: string): XmlNode {
  const [declaration = '', settings] = DECLARATION.exec(source) ?? [];
  const opening = `<${WRAPPER}>`;
  const content = source.slice(declaration.length);
  const opened = opening + content.replace(MARKUP, loosened);
  const placeInSource = (at: number): number => {
    let place = at - opening.length;
    for (const { 0: markup, index } of content.matchAll(MARKUP)) {
      const { length } = loosened(markup);
      if (index + length <= place) place += markup.length - length;
    }
    return declaration.length + place;
  };
  let root: XmlElement | null;
  try {
    ({ root } = parseXml(`${opened}</${WRAPPER}>`, { preserveCdata: true, preserveComments: true }));
  } catch (error) {
    refuse(error, opened.length, placeInSource);
  }
  const nodes = root ? childrenOf(root, 0) : [];
  if (!nodes.some(({ nodeType }) => nodeType === NODE.element)) fail('the XML has no element');
  if (settings !== undefined) nodes.unshift(new XmlNode(NODE.instruction, 'xml', settings.trim()));
  return new XmlNode(NODE.document).setChildren(nodes);
}
