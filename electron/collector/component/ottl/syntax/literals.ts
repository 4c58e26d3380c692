import { fromHex } from '../../../../otlp/bytes';
import { fail } from '../error';
import { warnRefused } from '../warnings';

const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
  '"': '"',
};
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-3][0-7]{2}|.)/g;

/** A quoted string with Go's escapes. */
export function stringLiteral(image: string): string {
  return image.slice(1, -1).replace(ESCAPE, (escape, code: string) => {
    if (code.length === 1) return ESCAPES[code] ?? fail(`${escape} is not an escape in a string; write \\${escape}`);
    if (/^ud[89a-f]/i.test(code)) warnRefused(`${escape} is half of a character; write it whole, with \\U`);
    return String.fromCodePoint(/^\d/.test(code) ? parseInt(code, 8) : parseInt(code.slice(1), 16));
  });
}

/** As in Go, a leading zero makes it octal. */
export function intLiteral(digits: string, sign: string | undefined): bigint {
  const isOctal = /^0[0-7]+$/.test(digits);
  if (!isOctal && /^0\d/.test(digits)) warnRefused(`${digits} starts with 0, and is not an octal number`);
  const size = BigInt(isOctal ? `0o${digits}` : digits);
  if (size === 2n ** 63n) warnRefused(`${size} does not fit in a 64-bit integer before its sign is applied`);
  const value = sign === '-' ? -size : size;
  return BigInt.asIntN(64, value) === value ? value : fail(`${value} does not fit in a 64-bit integer`);
}

export function bytesLiteral(image: string): Uint8Array {
  return image.length % 2 === 0 ? fromHex(image.slice(2)) : fail(`${image} has an odd number of hex digits`);
}
