/** What copying from a web page or a chat leaves in YAML. The parser's own message names only the effect. */

export const NO_BREAK_SPACE = 'a no-break space, which YAML does not count as a space';

const MARKS: [mark: RegExp, cause: string][] = [
  [/^```/, 'it has a Markdown code fence: remove the lines that start with ```'],
  [/(?<=^[ -]*(?:[\w./-]+:)?)\u00a0/, `it has ${NO_BREAK_SPACE}`],
];

/** The first one, up to the line where the parser gave up. */
export function pasteMarkIn(
  text: string,
  lastLine: number,
): { position: { line: number; column: number }; cause: string } | undefined {
  const lines = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/, lastLine);
  for (const [index, line] of lines.entries()) {
    for (const [mark, cause] of MARKS) {
      const at = line.slice(0, 200).search(mark);
      if (at >= 0) return { position: { line: index + 1, column: at + 1 }, cause };
    }
  }
  return undefined;
}
