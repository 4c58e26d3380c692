/** A model's text is not to be trusted: HTML in it stays text, and nothing that it names is loaded. */
import { memo, type ReactNode } from 'react';
import Markdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { looksLikeJson } from '../../../electron/formats/model-calls/json';
import { useParam } from '../../state/location';
import { Clamped, JsonValue } from './pieces';

/** Parsing more would hold the window up. */
const LONGEST_MARKDOWN = 30_000;
/** Quotes or lists nested this deep would overflow the parser's stack. */
const TOO_DEEP = /^(?:[ \t]*(?:>|[-+*] |\d+[.)] )){40}|[*_[]{100}/m;

export function SafeLink({ href = '', children }: { href?: string; children?: ReactNode }): ReactNode {
  if (!/^(?:https?:\/\/|mailto:)/i.test(href)) return <span title={href}>{children}</span>;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

function MarkdownImage({ src, alt }: { src?: unknown; alt?: string }): ReactNode {
  const source = typeof src === 'string' ? src : '';
  if (/^data:image\//i.test(source)) return <img src={source} alt={alt || 'Image'} />;
  return <SafeLink href={source}>Image, not loaded: {alt || source}</SafeLink>;
}

/** A message's headings are no part of the page's outline. */
const Heading = ({ children }: { children?: ReactNode }): ReactNode => <p className="markdown-heading">{children}</p>;

const COMPONENTS: Components = {
  ...Object.fromEntries(['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((tag) => [tag, Heading])),
  a: SafeLink,
  img: MarkdownImage,
  input: ({ checked }) => (checked ? '☑' : '☐'),
};

const PLUGINS = [remarkGfm];
/** `SafeLink` and `MarkdownImage` decide what a URL may do. */
const asWritten = (url: string): string => url;

const Rendered = memo(function Rendered({ text }: { text: string }): ReactNode {
  return (
    <div className="markdown">
      <Markdown components={COMPONENTS} remarkPlugins={PLUGINS} urlTransform={asWritten}>
        {text}
      </Markdown>
    </div>
  );
});

export function MessageText({ text }: { text: string }): ReactNode {
  const isRaw = useParam('text') === 'raw';
  if (!isRaw && looksLikeJson(text)) return <JsonValue value={text} />;
  const isPlain = isRaw || text.length > LONGEST_MARKDOWN || TOO_DEEP.test(text);
  return <Clamped text={text}>{isPlain ? <pre>{text}</pre> : <Rendered text={text} />}</Clamped>;
}
