import type { AttributeView, ValueView } from '../../../electron/features/common/contract';
import { MAX_VALUE_DEPTH } from '../../../electron/otlp/limits';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[^\s,:{}[\]"]+/g;

function scalar(token: string): ValueView {
  if (token.startsWith('"')) return { type: 'string', text: JSON.parse(token) as string };
  if (token === 'null') return { type: 'empty' };
  if (token === 'true' || token === 'false') return { type: 'bool', text: token };
  return { type: /^-?\d+$/.test(token) ? 'int' : 'double', text: token };
}

function read(token: string, next: () => string, depth: number): ValueView {
  if (depth > MAX_VALUE_DEPTH) throw new RangeError('nested too deep');
  if (token === '[') {
    const items: ValueView[] = [];
    for (let item = next(); item !== ']'; item = next()) items.push(read(item, next, depth + 1));
    return { type: 'array', items };
  }
  if (token !== '{') return scalar(token);
  const entries = new Map<string, AttributeView>();
  for (let name = next(); name !== '}'; name = next()) {
    const key = JSON.parse(name) as string;
    entries.set(key, { key, value: read(next(), next, depth + 1) });
  }
  return { type: 'map', entries: [...entries.values()] };
}

/** The object or array that a string holds. JSON.parse only checks it, since it rounds numbers and reorders keys. */
export function jsonTree(text: string): ValueView | undefined {
  if (!/^\s*[{[]/.test(text)) return undefined;
  try {
    JSON.parse(text);
    const tokens = text.matchAll(TOKEN);
    const next = (): string => tokens.next().value?.[0] ?? '';
    return read(next(), next, 0);
  } catch {
    return undefined;
  }
}
