/** Letter case and word breaks, as Go has them. */

const NOT_ASCII = /[^\0-\x7f]/;

/** What Unicode's simple mappings give where the full ones give several letters. */
function simpleUpper(letter: string): string {
  const upper = letter.toUpperCase();
  if ([...upper].length === 1) return upper;
  // Greek with an iota below has a title-case form, at a fixed distance.
  const code = letter.charCodeAt(0);
  if (/[\u1fb3\u1fc3\u1ff3]/.test(letter)) return String.fromCharCode(code + 9);
  return code >= 0x1f80 && code <= 0x1faf ? String.fromCharCode(code | 8) : letter;
}

/** Letter by letter, so ß stays and a final Σ is σ. */
export const toUpperCase = (text: string): string =>
  NOT_ASCII.test(text) ? [...text].map(simpleUpper).join('') : text.toUpperCase();

export const toLowerCase = (text: string): string => text.replaceAll('İ', 'i').replaceAll('Σ', 'σ').toLowerCase();

/** Breaks at separators and where the case changes: `HTTPServer.port` is `http_server_port`. */
export function toSnakeCase(name: string): string {
  return name
    .replace(/([a-z])(?=[A-Z\d])|([A-Z])(?=[A-Z][a-z]|\d)|(\d)(?=[A-Za-z])/g, '$& ')
    .trim()
    .replace(/[ .-]/g, '_')
    .replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}

export function toCamelCase(name: string): string {
  return name
    .replace(/(?<=[A-Z])[A-Z]+/g, (capitals) => capitals.toLowerCase())
    .replace(/(?<=^|[ _.\d-])[a-z]/g, (initial) => initial.toUpperCase())
    .replace(/[^A-Za-z\d]/g, '');
}
