import './readable.css';
import { useQuery } from '@tanstack/react-query';
import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AttributeView } from '../../../../electron/features/common/contract';
import type { LogDetail } from '../../../../electron/features/logs/contract';
import { QUERY_KEYS } from '../../../../electron/features/traces/analysis/span-summary';
import { hasStackTrace } from '../../../../electron/formats/log-text/stack-trace';
import { IconButton } from '../../../ui/controls/controls';
import { copyText } from '../../../ui/overlays/Toast';
import { StackTrace } from '../../source/StackTrace';

type Language = 'sql' | 'json' | 'stack';

export interface Readable {
  key: string;
  text: string;
  language: Language;
}

/** Longer values would hold the window up, and are left to the attribute list. */
const LONGEST = { sql: 10_000, json: 50_000, stack: 200_000 };
const MOST_SHOWN = 10;

const SQL_START = /^\s*(?:select|insert|update|delete|with|merge|create|alter|drop|explain|\/\*|--)/i;

const SQL_WORDS = `select from where and or not in is null as on join left right inner outer group order by having limit offset
  insert into values update set delete returning with union all distinct case when then else end asc desc like between exists for`;

/** Each has one group, so that splitting by it puts the tokens at the odd places. */
const TOKENS = {
  sql: new RegExp(String.raw`('[^']*'|"[^"]*"|\$?\b\d+(?:\.\d+)?\b|\b(?:${SQL_WORDS.split(/\s+/).join('|')})\b)`, 'i'),
  json: /("(?:[^"\\]|\\.)*":?|-?\d[\d.eE+-]*|true|false|null)/,
};

export function isJson(text: string): boolean {
  try {
    return /^\s*(?:\{\s*"|\[\s*[{["])/.test(text) && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

function languageOf(key: string, text: string): Language | undefined {
  if (/(?:^|\.)stack(?:_?trace)?$/.test(key)) return 'stack';
  if (QUERY_KEYS.includes(key) && SQL_START.test(text)) return 'sql';
  return isJson(text) ? 'json' : undefined;
}

/** The attributes that read better as a block than as a line. */
export function readableValues(attributes: AttributeView[]): Readable[] {
  const all = attributes.flatMap(({ key, value }) => {
    if (value.type !== 'string') return [];
    const language = languageOf(key, value.text);
    return language && value.text.length <= LONGEST[language] ? { key, text: value.text, language } : [];
  });
  return all.slice(0, MOST_SHOWN);
}

/** The stack traces of a log: one that was printed as its body, and those in its attributes. */
export function stacksOfLog({ body, attributes }: LogDetail): Readable[] {
  const text = body.type === 'string' && body.text.length <= LONGEST.stack ? body.text : '';
  const inAttributes = readableValues(attributes).filter(({ language }) => language === 'stack');
  return hasStackTrace(text) ? [{ key: 'body', text, language: 'stack' }, ...inAttributes] : inAttributes;
}

function lookOf(token: string): string {
  if (/^["']/.test(token)) return token.endsWith(':') ? 'muted' : '';
  return /\d/.test(token) ? 'value-int' : 'value-bool';
}

export function Code({ text, language }: { text: string; language: 'sql' | 'json' }): ReactNode {
  const { data: formatted = text } = useQuery({
    queryKey: ['formatted', language, text],
    queryFn: () =>
      import('./format-code').then((code) => (language === 'sql' ? code.formatSql : code.formatJson)(text)),
  });
  return (
    <pre tabIndex={0}>
      {formatted.split(TOKENS[language]).map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <span key={index} className={lookOf(part)}>
            {part}
          </span>
        ),
      )}
    </pre>
  );
}

export function ReadableValues({ values }: { values: Readable[] }): ReactNode {
  return values.map(({ key, text, language }) => (
    <figure key={key} className="readable" aria-label={key}>
      <figcaption className="inline">
        <span className="truncate spacer">{key}</span>
        <IconButton icon={Copy} label={`Copy ${key}`} onClick={() => copyText(text)} />
      </figcaption>
      {language === 'stack' ? <StackTrace text={text} /> : <Code text={text} language={language} />}
    </figure>
  ));
}
