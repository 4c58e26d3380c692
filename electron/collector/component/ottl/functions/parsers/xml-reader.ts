/** Reads XML into a tree. Names lose their namespace prefix, and no entity but XML's own five is known. */
import { MAX_VALUE_DEPTH } from '../../../../../otlp/limits';
import { fail } from '../../error';

export interface XmlElement {
  tag: string;
  attributes: Map<string, string>;
  /** Each run of text and each CDATA section. */
  texts: string[];
  children: XmlElement[];
}

const NAME = String.raw`[\p{L}_:][\p{L}\p{N}\p{M}_:.·-]*`;
const IGNORED = /<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^[>]*>/sy;
const TEXT = /([^<]+)|<!\[CDATA\[(.*?)\]\]>/sy;
const START = new RegExp(`<(${NAME})`, 'uy');
const ATTRIBUTE = new RegExp(String.raw`\s+(${NAME})\s*=\s*(?:"([^<"]*)"|'([^<']*)')`, 'uy');
const START_END = /\s*(\/?)>/y;
const END = new RegExp(String.raw`</(${NAME})\s*>`, 'uy');
const ENTITIES = new Map(Object.entries({ '&lt;': '<', '&gt;': '>', '&amp;': '&', '&quot;': '"', '&apos;': "'" }));

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function unescape(text: string): string {
  return text.replace(/&#(x[\da-fA-F]+|\d+);|&\w{0,20};?/g, (written, digits: string | undefined) => {
    const code = Number(`0${digits}`);
    if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
    return ENTITIES.get(written) ?? fail('the XML has an & that starts no known entity');
  });
}

/** Gives the document as an element with no tag. Errors quote none of the text, which may be a secret. */
export function readXml(source: string): XmlElement {
  const xml = source.replace(/\r\n?/g, '\n');
  let at = 0;

  function take(pattern: RegExp): (string | undefined)[] | undefined {
    pattern.lastIndex = at;
    const match = pattern.exec(xml);
    if (match) at = pattern.lastIndex;
    return match?.slice(1);
  }

  const malformed = (): never => fail(`the XML is malformed at character ${at + 1}`);

  /** From just after its name. The document is at depth 0, and has no tags of its own. */
  function readElement(name: string, depth: number): XmlElement {
    if (depth > MAX_VALUE_DEPTH) fail(`the XML is nested over ${MAX_VALUE_DEPTH} deep`);
    const element: XmlElement = { tag: localName(name), attributes: new Map(), texts: [], children: [] };
    if (depth > 0) {
      for (let found; (found = take(ATTRIBUTE));) {
        const [key = '', double, single = ''] = found;
        element.attributes.set(localName(key), unescape(double ?? single));
      }
      if ((take(START_END) ?? malformed())[0] === '/') return element;
    }
    while (at < xml.length) {
      if (take(IGNORED)) continue;
      const [text, verbatim] = take(TEXT) ?? [];
      const content = text === undefined ? verbatim : unescape(text);
      if (content !== undefined) element.texts.push(content);
      else if (xml.startsWith('</', at)) return take(END)?.[0] === name ? element : malformed();
      else element.children.push(readElement(take(START)?.[0] ?? malformed(), depth + 1));
    }
    return depth === 0 ? element : fail('the XML ends inside an element');
  }

  return readElement('', 0);
}
