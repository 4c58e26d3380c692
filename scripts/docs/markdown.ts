/** The text of each generated part, by the name in its marker. */
export type Parts = Record<string, string>;

export const code = (text: string): string => `\`${text}\``;
export const codes = (texts: readonly string[]): string => texts.map(code).join(', ');
export const paragraphs = (...texts: (string | false | undefined)[]): string => texts.filter(Boolean).join('\n\n');

/** Help text as Markdown, which would take `<name>` for a tag. */
export const sentence = (text: string): string =>
  text.replace(/^[a-z](?![\w-]*[_.=])/, (first) => first.toUpperCase()).replace(/`[^`]*`|[<*]/g, escapeUnlessCode);

const escapeUnlessCode = (text: string): string => (text.length > 1 ? text : `\\${text}`);

/** Leaves out a column that is empty in every row. Cells are not padded, so a new row changes one line. */
export function table(headings: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  const isUsed = headings.map((_, column) => rows.some((row) => row[column]));
  const line = (cells: string[]): string => {
    const shown = cells.filter((_, column) => isUsed[column]);
    return `| ${shown.map((cell) => cell.replaceAll('|', '\\|').replaceAll('\n', ' ')).join(' | ')} |`;
  };
  return ['<!-- prettier-ignore -->', line(headings), line(headings.map(() => '---')), ...rows.map(line)].join('\n');
}

const MARKED = /<!-- generated: (.+?) -->[^]*?<!-- end generated -->/g;

export const partNamesIn = (page: string): string[] => [...page.matchAll(MARKED)].map(([, name = '']) => name);

export function fillParts(page: string, parts: Parts): string {
  return page.replace(MARKED, (_, name: string) => {
    if (!(name in parts)) throw new Error(`Nothing generates "${name}". Remove its section from docs/reference.`);
    return paragraphs(`<!-- generated: ${name} -->`, parts[name], '<!-- end generated -->');
  });
}
