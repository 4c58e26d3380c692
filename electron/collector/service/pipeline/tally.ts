/**
 * Reads counters as what they have gained since now. They run on across reloads for the collector's own metrics, but
 * steps come, go and change places: only what was counted under one config adds up from step to step.
 */
export function tallyFromNow<Name extends string>(
  read: () => Record<NoInfer<Name>, number> | undefined,
  names: Name[],
): () => Record<Name, number> {
  const start = { ...read() } as Partial<Record<Name, number>>;
  return () => {
    const now = read();
    const gains = names.map((name) => [name, (now?.[name] ?? 0) - (start[name] ?? 0)]);
    return Object.fromEntries(gains) as Record<Name, number>;
  };
}
