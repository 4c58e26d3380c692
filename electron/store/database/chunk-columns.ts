/** Reads a result's chunk by column, with no object for each row. */
import type { DuckDBBlobVector, DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';

/** The column must be a DOUBLE, and never NULL. */
export function doublesOf({ chunk, rowCount }: DuckDBDataChunk, column: number): Float64Array {
  const vector = duckdb.data_chunk_get_vector(chunk, column);
  const bytes = duckdb.vector_get_data(vector, rowCount * Float64Array.BYTES_PER_ELEMENT);
  // A copy, since the bytes may not be aligned, and may go with the chunk.
  return new Float64Array(new Uint8Array(bytes).buffer);
}

export function blobsOf(chunk: DuckDBDataChunk, column: number): (row: number) => Uint8Array | null {
  const vector = chunk.getColumnVector(column) as DuckDBBlobVector;
  // The client's own check for NULL makes bigints.
  const validity = duckdb.vector_get_validity(
    duckdb.data_chunk_get_vector(chunk.chunk, column),
    Math.ceil(chunk.rowCount / 64) * 8,
  ) as Uint8Array | null;
  return (row) => (validity && !((validity[row >> 3] ?? 0) & (1 << (row & 7))) ? null : vector.getItemBytes(row));
}
