/** Traces a position in a YAML string's value back to the text that spells it, whatever its quoting or folding. */
import type { Scalar } from 'yaml';

const ESCAPED_OR_VISIBLE = /\\(?:x..|u.{4}|U.{8}|.)|\S/gsu;
const ESCAPED_SPACE = /^\\(?:[\sntrvf_LP]|(?:x|u00|U0{6})(?:0[9a-dA-D]|20|[aA]0))$/;

/** Only white space is added or lost on the way, so the value's visible characters are the source's, in order. */
function visibleOffsets(text: string, { type, range: [start, end] }: Scalar.Parsed): number[] {
  const isBlock = type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED';
  const from = isBlock ? text.indexOf('\n', start) : start + Number(type !== 'PLAIN');
  const token = type === 'QUOTE_DOUBLE' ? ESCAPED_OR_VISIBLE : type === 'QUOTE_SINGLE' ? /''|\S/gu : /\S/gu;
  const offsets: number[] = [];
  for (const { 0: written, index } of text.slice(from, end).matchAll(token)) {
    if (!ESCAPED_SPACE.test(written)) offsets.push(from + index);
  }
  return offsets;
}

const countVisible = (text: string): number => text.match(/\S/gu)?.length ?? 0;

/** Gives the offset in `text` for a line and column of the scalar's value. It does no work until it is called. */
export function offsetsWithin(
  text: string,
  scalar: Scalar.Parsed,
): (position: { line: number; column: number }) => number {
  let index: { offsets: number[]; lines: { content: string; visibleBefore: number }[] } | undefined;
  // Positions are mostly asked for in order, and a whole config may be one line.
  let last = { line: 0, column: 1, visible: 0 };
  return ({ line, column }) => {
    let total = 0;
    index ??= {
      offsets: visibleOffsets(text, scalar),
      lines: scalar.source.split(/\r\n?|\n/).map((content) => {
        const visibleBefore = total;
        total += countVisible(content);
        return { content, visibleBefore };
      }),
    };
    const { content = '', visibleBefore = Infinity } = index.lines[line - 1] ?? {};
    const from = last.line === line && last.column <= column ? last : { column: 1, visible: visibleBefore };
    last = { line, column, visible: from.visible + countVisible(content.slice(from.column - 1, column - 1)) };
    const isPastLine = last.visible > visibleBefore && content.slice(column - 1).trimEnd() === '';
    return index.offsets[last.visible - Number(isPastLine)] ?? index.offsets.at(-1) ?? scalar.range[0];
  };
}
