/** Paths from telemetry, which may come from another system than this one. Here they are only text. */
import type { SourceSettings } from '../contract';

const SOURCE_EXTENSIONS = `js mjs cjs jsx ts mts cts tsx vue svelte astro py pyx java kt kts scala groovy clj cs fs vb
  cshtml razor go rs rb erb php c cc cpp cxx h hpp m mm swift dart ex exs erl lua hs ml zig`;
const SOURCE_FILE = new RegExp(String.raw`^[^.].*\.(?:${SOURCE_EXTENSIONS.split(/\s+/).join('|')})$`);

export const partsOf = (path: string): string[] => path.split(/[\\/]/).filter((part) => part !== '' && part !== '.');

export const fileNameOf = (path: string): string => partsOf(path).at(-1) ?? '';

/** Settings, keys and data are never shown, whatever a frame names. */
export const isSourceFile = (path: string): boolean => SOURCE_FILE.test(fileNameOf(path));

export const isWebUrl = (file: string): boolean => /^https?:\/\//.test(file);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Without what a module loader or a bundler's server puts around a path. */
export function plainPath(file: string): string {
  const url = /^(?:file|https?|webpack(?:-internal)?):\/\/[^/]*(?:\/@fs|\/\([\w-]+\))?([^?#]*)/.exec(file)?.[1];
  return url === undefined ? file : decoded(url).replace(/^\/(?=[A-Za-z]:\/)/, '');
}

/** By the longest prefix that ends at a folder. */
export function mappedPath(path: string, prefixes: SourceSettings['prefixes']): string | undefined {
  const parts = partsOf(path);
  const [best] = prefixes
    .map(({ from, to }) => ({ start: partsOf(from), to }))
    .filter(({ start }) => start.every((part, index) => part === parts[index]))
    .sort((a, b) => b.start.length - a.start.length);
  return best && [best.to, ...parts.slice(best.start.length)].join('/');
}

/** How many parts the two end with alike. */
export function sharedEnding(a: string, b: string): number {
  const [ours, theirs] = [partsOf(a).reverse(), partsOf(b).reverse()];
  const differing = ours.findIndex((part, index) => part !== theirs[index]);
  return differing === -1 ? ours.length : differing;
}
