import { DuckDBDataChunk, DuckDBTypeId } from '@duckdb/node-api';
import type { DuckDBAppender, DuckDBConnection } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { TextBuffer } from './text-buffer';

const CHUNK_ROWS = duckdb.vector_size();
const STRING_WIDTH = 16;
const INLINE_BYTES = 12;

const WIDTHS: Partial<Record<DuckDBTypeId, number>> = {
  [DuckDBTypeId.BOOLEAN]: 1,
  [DuckDBTypeId.INTEGER]: 4,
  [DuckDBTypeId.UINTEGER]: 4,
  [DuckDBTypeId.BIGINT]: 8,
  [DuckDBTypeId.UBIGINT]: 8,
  [DuckDBTypeId.DOUBLE]: 8,
  [DuckDBTypeId.UHUGEINT]: 16,
};

/** One column's values for a chunk, laid out as DuckDB's vectors are. */
class Column {
  readonly width: number;
  readonly buffer: ArrayBuffer;
  readonly values: DataView;
  readonly validity = new Uint8Array(CHUNK_ROWS / 8).fill(0xff);
  hasNulls = false;
  /** For text and blobs, with where each row's value starts. */
  readonly text: TextBuffer | undefined;
  readonly starts = new Uint32Array(CHUNK_ROWS + 1);

  constructor(type: DuckDBTypeId) {
    this.width = WIDTHS[type] ?? STRING_WIDTH;
    this.buffer = new ArrayBuffer(CHUNK_ROWS * this.width);
    this.values = new DataView(this.buffer);
    this.text = type in WIDTHS ? undefined : new TextBuffer();
  }

  copyTo(vector: duckdb.Vector, rows: number): void {
    if (this.text) this.pointAtStrings(vector, this.text, rows);
    duckdb.copy_data_to_vector(vector, 0, this.buffer, 0, rows * this.width);
    if (!this.hasNulls) return;
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, this.validity.buffer, 0, this.validity.length);
  }

  clear(): void {
    if (this.hasNulls) this.validity.fill(0xff);
    this.hasNulls = false;
    this.text?.clear();
  }

  /**
   * Hands the vector all the text as one string, which it then owns, and makes each row a view into that. A row is the
   * C API's `duckdb_string_t`: a length, then up to twelve bytes in place, or else four of them and a pointer.
   */
  private pointAtStrings(vector: duckdb.Vector, { bytes, length }: TextBuffer, rows: number): void {
    duckdb.vector_assign_string_element_len(vector, 0, bytes.subarray(0, length));
    const whole = Buffer.from(duckdb.vector_get_data(vector, STRING_WIDTH));
    const [baseLow, baseHigh] = [whole.readUInt32LE(8), whole.readUInt32LE(12)];
    const { values, starts } = this;
    const raw = new Uint8Array(this.buffer).fill(0, 0, rows * STRING_WIDTH);
    starts[rows] = length;
    for (let row = 0, at = 0; row < rows; row++, at += STRING_WIDTH) {
      const start = starts[row] ?? 0;
      const size = (starts[row + 1] ?? 0) - start;
      values.setUint32(at, size, true);
      for (let i = 0; i < (size > INLINE_BYTES ? 4 : size); i++) raw[at + 4 + i] = bytes[start + i] ?? 0;
      if (size <= INLINE_BYTES) continue;
      values.setUint32(at + 8, baseLow + start, true);
      values.setUint32(at + 12, baseHigh + Math.floor((baseLow + start) / 2 ** 32), true);
    }
  }
}

/**
 * Writes rows, a value for each column in order. DuckDB's own appender makes a native call for each value, which was
 * the largest cost of ingest; this makes a few for each column of a chunk.
 */
export class TableWriter {
  private readonly columns: Column[];
  private readonly chunk: DuckDBDataChunk;
  private row = 0;
  private column = 0;

  private constructor(private readonly appender: DuckDBAppender) {
    const types = Array.from({ length: appender.columnCount }, (_, index) => appender.columnType(index));
    this.columns = types.map(({ typeId }) => new Column(typeId));
    this.chunk = DuckDBDataChunk.create(types);
  }

  static async on(connection: DuckDBConnection, table: string): Promise<TableWriter> {
    return new TableWriter(await connection.createAppender(table));
  }

  null(): void {
    const column = this.next();
    column.hasNulls = true;
    column.starts[this.row] = column.text?.length ?? 0;
    column.validity[this.row >> 3] = (column.validity[this.row >> 3] ?? 0) & ~(1 << (this.row & 7));
  }

  boolean(value: boolean): void {
    this.next().values.setUint8(this.row, Number(value));
  }

  /** Signed or unsigned: the bits are the same. */
  int32(value: number): void {
    this.next().values.setInt32(this.row * 4, value, true);
  }

  int64(value: bigint): void {
    this.next().values.setBigUint64(this.row * 8, value, true);
  }

  double(value: number): void {
    this.next().values.setFloat64(this.row * 8, value, true);
  }

  /** A trace or span id as the integer that its hex digits spell, and '' as NULL. */
  id(hex: string): void {
    if (hex === '') return this.null();
    const { values, width } = this.next();
    for (let at = this.row * width, end = hex.length; at < (this.row + 1) * width; at += 4, end -= 8) {
      let word = 0;
      for (let i = Math.max(0, end - 8); i < end; i++) {
        const code = hex.charCodeAt(i);
        word = (word << 4) | ((code & 0xf) + (code >> 6) * 9);
      }
      values.setInt32(at, word, true);
    }
  }

  text(value: string): void {
    this.openText().text(value);
  }

  blob(value: Uint8Array): void {
    this.openText().raw(value);
  }

  /** The value is all that is written to the buffer until the row ends. */
  openText(): TextBuffer {
    const { text, starts } = this.next();
    if (!text) throw new Error(`Column ${this.column - 1} holds no text.`);
    starts[this.row] = text.length;
    return text;
  }

  endRow(): void {
    if (this.column !== this.columns.length)
      throw new Error(`A row has ${this.column} of ${this.columns.length} values.`);
    this.column = 0;
    if (++this.row === CHUNK_ROWS) this.appendChunk();
  }

  /** Hands all rows to the connection's transaction. */
  flush(): void {
    if (this.row > 0) this.appendChunk();
    this.appender.flushSync();
  }

  /** Forgets the rows since the last flush. */
  clear(): void {
    this.clearColumns();
    this.appender.clear();
  }

  close(): void {
    this.appender.closeSync();
  }

  private next(): Column {
    const column = this.columns[this.column++];
    if (!column) throw new Error('A row has too many values.');
    return column;
  }

  private appendChunk(): void {
    const { chunk } = this.chunk;
    duckdb.data_chunk_reset(chunk);
    duckdb.data_chunk_set_size(chunk, this.row);
    this.columns.forEach((column, index) => column.copyTo(duckdb.data_chunk_get_vector(chunk, index), this.row));
    this.appender.appendDataChunk(this.chunk);
    this.clearColumns();
  }

  private clearColumns(): void {
    for (const column of this.columns) column.clear();
    this.row = this.column = 0;
  }
}
