import { buildSpanTree } from '../../electron/features/traces/analysis/span-tree';

/**
 * A tree from text such as `a 0-100, b<a 10-40 error`: span b has parent a, and runs from 10 to 40. A span's name is
 * its id without digits, and a last word is its kind or `error`.
 */
export function outlinedTree(outline: string) {
  const spans = outline.split(', ').map((text, key) => {
    const [link, times, word] = text.split(' ');
    const [spanId, parentSpanId = ''] = link.split('<');
    const [start, end] = times.split('-').map(Number);
    const labels = { name: spanId.replace(/\d/g, ''), service: 'shop', kind: word, status: word ?? 'unset' };
    return { key, spanId, parentSpanId, offsetNs: start, durationNs: end - start, ...labels };
  });
  return buildSpanTree(spans.sort((a, b) => a.offsetNs - b.offsetNs));
}

/** Each span starts 1 after its parent, and ends 1 before it. */
export const chainOutline = (depth: number) =>
  Array.from({ length: depth }, (_, i) => `s${i}${i ? `<s${i - 1}` : ''} ${i}-${2 * depth - i}`).join(', ');
