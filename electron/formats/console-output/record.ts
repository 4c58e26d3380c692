import { newLogRecord } from '../../otlp/create';
import type { LogRecord } from '../../otlp/model';
import { severityFromText } from '../../otlp/severity';
import { DOTNET_HEADER, JUL_HEADER } from './entries';
import type { Entry } from './entries';
import { recordOfJson } from './json-line';
import { levelOf } from './line-layout';

/** In capitals or brackets, or after `level=`: the word "error" in a sentence is no level. */
const LEVEL =
  /(?:^|[\s[|])(TRACE|DEBUG|INFO|WARN|WARNING|ERROR|SEVERE|CRITICAL|FATAL)(?=$|[\s\]:|])|(?:^|\s)level=(\w+)|\[([a-z]+) *\]/g;
const LEVEL_WITHIN = 80;

function levelWordOf(text: string): string {
  const [first = '', second = ''] = text.split('\n', 2);
  if (JUL_HEADER.test(first)) return second.split(':', 1)[0] ?? '';
  const dotnetLevel = DOTNET_HEADER.exec(first)?.[1];
  if (dotnetLevel) return dotnetLevel;
  // Not the first match alone, which may be a thread's name, as `[main]` is.
  for (const match of text.slice(0, LEVEL_WITHIN).matchAll(LEVEL)) {
    const word = match[1] ?? match[2] ?? match[3] ?? '';
    if (severityFromText(word) > 0) return word;
  }
  return '';
}

export function recordOf({ text, isStackTrace }: Entry): LogRecord {
  const structured = recordOfJson(text);
  if (structured) return structured;
  const record = { ...newLogRecord(), body: text };
  const word = levelWordOf(text);
  if (levelOf(word) > 0) return { ...record, severityText: word, severityNumber: levelOf(word) };
  return isStackTrace ? { ...record, severityNumber: severityFromText('error') } : record;
}
