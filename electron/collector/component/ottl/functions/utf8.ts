/** OTTL measures strings in UTF-8 bytes. A character that is cut is left out when `isSafe`, else becomes U+FFFD. */
export function sliceBytes(text: string, start: number, end: number, isSafe: boolean): string {
  const bytes = Buffer.from(text);
  const isInsideCharacter = (index: number): boolean => isSafe && ((bytes[index] ?? 0) & 0xc0) === 0x80;
  while (isInsideCharacter(start)) start++;
  while (isInsideCharacter(end)) end--;
  return bytes.toString('utf8', start, end);
}
