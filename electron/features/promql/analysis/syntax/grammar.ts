/** Prometheus's grammar for editors, which lacks a few things that its server accepts. */
import type { Tree } from '@lezer/common';
import { parser } from '@prometheus-io/lezer-promql';
import { quoted } from '../../../../formats/prometheus/samples';
import { didYouMean } from '../../../../shared/suggest';
import { parseError, type PromqlError } from '../errors';
import { AGGREGATORS, SIGNATURES } from './signatures';

const strictParser = parser.configure({ strict: true });

const TEXT_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`|#.*/;
const ODD_SPELLING = /(?<![\w.])(\d+\.(?!\d)|0x|(?:step|range|min_of|max_of)(?=\s*\())/;
const SPELLINGS = new RegExp(`${TEXT_OR_COMMENT.source}|${ODD_SPELLING.source}`, 'gi');

/** The grammar has these only in durations. Elsewhere it is shown a function whose name is as long. */
const SCALAR_FUNCTIONS = ['min_of', 'max_of'];
const STAND_IN = 'minute';
/** Each takes another parse. */
const MAX_STAND_INS = 8;

/** The name that ends at the position, and where it begins. */
function nameBefore(query: string, position: number): { name: string; start: number } {
  const [written = '', name = ''] =
    /([a-zA-Z_][\w:]*)\s*$/.exec(query.slice(Math.max(0, position - 200), position)) ?? [];
  return { name, start: position - written.length };
}

function explain(query: string, position: number): PromqlError {
  const rest = query.slice(position);
  const { name, start } = nameBefore(query, position);
  if (name && rest.startsWith('(')) {
    const message = SCALAR_FUNCTIONS.includes(name)
      ? `more than ${MAX_STAND_INS} calls of min_of() and max_of() are not supported`
      : `unknown function with name ${quoted(name)}${didYouMean(name, Object.keys({ ...SIGNATURES, ...AGGREGATORS }))}`;
    return parseError(query, start, message);
  }
  if (rest.trim() === '') return parseError(query, position, 'unexpected end of input');
  const hint = name && rest.startsWith('.') ? ': a name with dots goes in quotes, as in {"a.b", "c.d"="e"}' : '';
  return parseError(query, position, `unexpected ${quoted(/^\s*(\w+|.)/su.exec(rest)?.[1] ?? '')}${hint}`);
}

/** What the grammar lacks (`1.`, `0X1`, `STEP()`) is respelt at the same length, so the tree's positions fit the query. */
export function syntaxTreeOf(query: string): Tree {
  let text = query.replace(SPELLINGS, (whole, odd?: string) => odd?.toLowerCase().replace('.', '0') ?? whole);
  for (let standIns = 0; ; standIns++) {
    try {
      return strictParser.parse(text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const position = Number(/\d+/.exec(error.message)?.[0] ?? 0);
      const { name, start } = nameBefore(text, position);
      const canStandIn = SCALAR_FUNCTIONS.includes(name) && text[position] === '(' && standIns < MAX_STAND_INS;
      if (!canStandIn) throw explain(query, position);
      text = text.slice(0, start) + STAND_IN + text.slice(start + name.length);
    }
  }
}
