/** Reads XML into a tree. Names lose their namespace prefix, and no entity but XML's own five is known. */
import { parseXml, XmlElement as ParsedElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { MAX_VALUE_DEPTH } from '../../../../../otlp/limits';
import { fail } from '../../error';

export interface XmlElement {
  tag: string;
  attributes: Map<string, string>;
  /** Each run of text and each CDATA section. */
  texts: string[];
  children: XmlElement[];
}

/** The Collector takes several roots and the parser one, so the text is wrapped. What may only precede a root goes. */
const WRAPPER = 'spanlight-document';
const BEFORE_ROOT = /^(?:\s|<\?[^>]*\?>|<!--(?:[^-]|-(?!->))*-->|<!DOCTYPE[^[>]*>)*/;

const tooDeep = (): never => fail(`the XML is nested over ${MAX_VALUE_DEPTH} deep`);
const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function elementOf({ name, attributes, children }: ParsedElement, depth: number): XmlElement {
  if (depth > MAX_VALUE_DEPTH) tooDeep();
  return {
    tag: localName(name),
    attributes: new Map(Object.entries(attributes).map(([key, value]) => [localName(key), value])),
    texts: children.filter((child) => child instanceof XmlText).map(({ text }) => text),
    children: children.filter((child) => child instanceof ParsedElement).map((child) => elementOf(child, depth + 1)),
  };
}

/** The parser's own messages quote the text. */
function refuse(error: unknown, offset: number, length: number): never {
  if (error instanceof RangeError) tooDeep();
  if (!(error instanceof XmlError)) throw error;
  if (/^[^\n]*(?:reference|Named entity)/.test(error.message)) fail('the XML has an & that starts no known entity');
  const at = error.pos + offset;
  return fail(at >= length ? 'the XML ends inside an element' : `the XML is malformed at character ${at + 1}`);
}

/** Gives the document as an element with no tag. Errors quote none of the text, which may be a secret. */
export function readXml(source: string): XmlElement {
  const start = BEFORE_ROOT.exec(source)?.[0].length ?? 0;
  const opening = `<${WRAPPER}>`;
  let root: ParsedElement | null;
  try {
    const options = { preserveCdata: true, preserveComments: true };
    ({ root } = parseXml(`${opening}${source.slice(start)}</${WRAPPER}>`, options));
  } catch (error) {
    refuse(error, start - opening.length, source.length);
  }
  return root ? { ...elementOf(root, 0), tag: '' } : fail('the XML is malformed');
}
