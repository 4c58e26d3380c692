/** An XML tree with as much of the DOM as the xpath package reads. A DOM library allows only one root. */

export const NODE = { element: 1, attribute: 2, text: 3, cdata: 4, instruction: 7, comment: 8, document: 9 } as const;

export class XmlNode {
  childNodes: XmlNode[] = [];
  attributeNodes: XmlNode[] = [];
  parentNode: XmlNode | null = null;
  private index = 0;

  constructor(
    readonly nodeType: (typeof NODE)[keyof typeof NODE],
    readonly nodeName = '',
    readonly nodeValue = '',
  ) {}

  get localName(): string {
    return this.nodeName.slice(this.nodeName.indexOf(':') + 1);
  }

  get prefix(): string | null {
    return this.nodeName.includes(':') ? this.nodeName.slice(0, this.nodeName.indexOf(':')) : null;
  }

  /** As in the Collector, a path matches prefixes as they are written, whatever they stand for. */
  get namespaceURI(): string | null {
    return this.prefix;
  }

  get ownerDocument(): XmlNode {
    return this.parentNode?.ownerDocument ?? this;
  }

  get ownerElement(): XmlNode | null {
    return this.parentNode;
  }

  get attributes(): { length: number; item(index: number): XmlNode | undefined } {
    return { length: this.attributeNodes.length, item: (index) => this.attributeNodes[index] };
  }

  get firstChild(): XmlNode | null {
    return this.childNodes[0] ?? null;
  }

  get nextSibling(): XmlNode | null {
    return this.sibling(1);
  }

  get previousSibling(): XmlNode | null {
    return this.sibling(-1);
  }

  get isText(): boolean {
    return this.nodeType === NODE.text || this.nodeType === NODE.cdata;
  }

  /** The DOM's flags: 4 if the other follows this one, and 2 if it precedes it. */
  compareDocumentPosition(other: XmlNode): number {
    const [ours, theirs] = [this.position(), other.position()];
    const fork = ours.findIndex((index, depth) => index !== theirs[depth]);
    return fork < 0 || (ours[fork] ?? 0) < (theirs[fork] ?? -Infinity) ? 4 : 2;
  }

  setChildren(children: XmlNode[]): this {
    this.childNodes = children;
    children.forEach((child, index) => Object.assign(child, { parentNode: this, index }));
    return this;
  }

  setAttributes(attributes: XmlNode[]): this {
    this.attributeNodes = attributes;
    attributes.forEach((each, at) => Object.assign(each, { parentNode: this, index: at - attributes.length }));
    return this;
  }

  private position(): number[] {
    return this.parentNode ? [...this.parentNode.position(), this.index] : [];
  }

  /** As in the Collector, a path steps over the white space between nodes. */
  private sibling(step: number): XmlNode | null {
    const next = this.nodeType === NODE.attribute ? undefined : this.parentNode?.childNodes[this.index + step];
    return next?.nodeType === NODE.text && next.nodeValue.trim() === '' ? next.sibling(step) : (next ?? null);
  }
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };

export const escapeXml = (text: string): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? '');

export function writeXml({ nodeType, nodeName, nodeValue, attributeNodes, childNodes }: XmlNode): string {
  const content = childNodes.map(writeXml).join('');
  switch (nodeType) {
    case NODE.document:
      return content;
    case NODE.element:
      return `<${nodeName}${attributeNodes.map(writeXml).join('')}>${content}</${nodeName}>`;
    case NODE.attribute:
      return ` ${nodeName}="${escapeXml(nodeValue)}"`;
    case NODE.text:
      return escapeXml(nodeValue);
    case NODE.cdata:
      return `<![CDATA[${nodeValue}]]>`;
    case NODE.comment:
      return `<!--${nodeValue}-->`;
    case NODE.instruction:
      return `<?${nodeName} ${nodeValue}?>`;
  }
}
