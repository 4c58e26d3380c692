/** Reads the manual's Markdown. */
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

export const PAGES = globSync(['README.md', 'CONTRIBUTING.md', 'docs/**/*.md']).sort();

export const read = (page: string) => readFileSync(page, 'utf8');

const FENCED = /^( *)```(.*)\n([^]*?)^\1```$/gm;

/** `info` is what follows the opening fence, such as `yaml fragment`. */
export function codeBlocks(text: string) {
  return [...text.matchAll(FENCED)].map(({ 1: indent, 2: info, 3: body, index }) => ({
    info: info!.trim(),
    body: body!.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: text.slice(0, index).split('\n').length,
  }));
}

const proseOf = (text: string) => text.replace(FENCED, '');

/** As GitHub makes them: a heading that repeats gets a number. */
export function anchorsOf(text: string) {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(text).matchAll(/^#+ (.*)/gm)) {
    const words = heading!.replace(/\]\(.*?\)/g, '').toLowerCase();
    const slug = words.replace(/[^\p{L}\p{N}_ -]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** The targets of links and pictures, in Markdown or HTML, apart from URLs. */
export function relativeLinks(text: string) {
  const links = proseOf(text)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\(([^)\s]+)|\b(?:src|srcset|href)="([^"\s]+)|^\[[^\]]+\]: (\S+)/gm);
  return [...links].map((match) => (match[1] ?? match[2] ?? match[3])!).filter((link) => !/^[a-z]+:/.test(link));
}
