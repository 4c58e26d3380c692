const SAMPLED = 0x1;
const RANDOM_TRACE_ID = 0x2;
const KNOWS_IF_REMOTE = 0x100;
const IS_REMOTE = 0x200;

/** `other` is the span that the remote bits are about. Empty for 0, which is what senders with no flags leave. */
export function describeFlags(flags: number, other: 'parent' | 'linked span'): string {
  const words = [
    flags & SAMPLED && 'sampled',
    flags & RANDOM_TRACE_ID && 'random trace id',
    flags & KNOWS_IF_REMOTE && flags & IS_REMOTE && `remote ${other}`,
  ].filter(Boolean);
  if (flags === 0) return '';
  return `0x${flags.toString(16).padStart(2, '0')}${words.length > 0 ? ` (${words.join(', ')})` : ''}`;
}
