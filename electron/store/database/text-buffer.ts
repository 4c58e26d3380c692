const INITIAL_BYTES = 16 * 1024;
const KEPT_BYTES = 1024 * 1024;
/** Up to here a loop beats the call into native code. */
const SHORT_TEXT = 96;

/** The values of one text or blob column, end to end, as UTF-8. */
export class TextBuffer {
  bytes = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  length = 0;

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  text(text: string): void {
    if (this.plainText(text)) return;
    this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  /** Writes short, printable ASCII, which is most text and needs no escapes. Anything else is left to the caller. */
  plainText(text: string): boolean {
    if (text.length > SHORT_TEXT) return false;
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x20 || code > 0x7f) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  clear(): void {
    this.length = 0;
    if (this.bytes.length > KEPT_BYTES) this.bytes = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
