/** The `url_sanitizer`: replaces each part of a path that is not a word with `*`, and cuts off the query. */
import model from 'asdfjkl/lib/model.json';

const MAX_SEGMENTS = 10;
const ALPHABET = 'abcdefghijklmnopqrstuvwxyz ';
/** The Collector's bar for the mean probability of a word's letter pairs in English. */
const WORD_THRESHOLD = 0.015099318064947853;
/** The second byte may be anything, which lets `v1` and `k8s` through. */
const WORD_SHAPE = /^(?:[A-Za-z_. -](?:[^\u0080-\uffff][A-Za-z_. -]*)?)?$/;

function isWord(text: string): boolean {
  const letters = text.toLowerCase().replace(/[^a-z ]/g, '');
  let sum = 0;
  for (let at = 1; at < letters.length; at++) {
    sum += model.matrix[ALPHABET.indexOf(letters.charAt(at - 1))]?.[ALPHABET.indexOf(letters.charAt(at))] ?? 0;
  }
  return Math.exp(sum / Math.max(letters.length - 1, 1)) > WORD_THRESHOLD;
}

export function sanitizeUrl(url: string): string {
  const queryAt = url.search(/[?&#]/);
  const segments = (queryAt < 0 ? url : url.slice(0, queryAt)).split('/');
  // As in the Collector, the part before a query is judged by its shape alone.
  const beforeQuery = queryAt < 0 ? -1 : segments.length - 1;
  const sanitized = segments.slice(0, MAX_SEGMENTS).map((segment, index) => {
    const hasShape = WORD_SHAPE.test(segment);
    if (hasShape && (index === beforeQuery || isWord(segment))) return segment;
    if (index < MAX_SEGMENTS - 1 || segments.length === MAX_SEGMENTS) return '*';
    // Where it cuts a long path short, the Collector judges the last part again without its first letter.
    return hasShape && isWord(segment.slice(1)) ? `*${segment.slice(1)}` : '**';
  });
  return sanitized.join('/');
}
