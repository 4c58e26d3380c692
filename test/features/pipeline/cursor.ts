/** The text without its `‸`, and where that was. */
export function cursorIn(marked: string) {
  const lines = marked.slice(0, marked.indexOf('‸')).split('\n');
  return { text: marked.replace('‸', ''), line: lines.length, column: lines.at(-1)!.length + 1 };
}
