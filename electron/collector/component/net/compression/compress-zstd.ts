const DEFAULT_LEVEL = 3;
/** Compression holds up the engine, and higher levels take seconds for a large request. */
const MAX_LEVEL = 11;

/** Node 20 has no zstd, so this is the reference library as WebAssembly, loaded at its first use. */
export async function compressZstd(plain: Uint8Array, level = 0): Promise<Uint8Array> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  return (await Zstd.load()).compress(plain, level > 0 ? Math.min(level, MAX_LEVEL) : DEFAULT_LEVEL);
}
