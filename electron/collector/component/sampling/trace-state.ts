const MAX_LENGTH = 1024;
const MAX_MEMBERS = 32;
const MEMBER = /^([a-z][a-z0-9_*/-]{0,255}|[a-z0-9][a-z0-9_*/-]{0,240}@[a-z][a-z0-9_*/-]{0,13})=([ -+\--<>-~]{1,256})$/;

/** The members of a W3C `tracestate`, in order, or undefined if it is malformed. */
export function parseTraceState(text: string): Map<string, string> | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const members = new Map<string, string>();
  for (const member of text.split(',').map((part) => part.trim())) {
    if (member === '') continue;
    const [, key, value] = MEMBER.exec(member) ?? [];
    if (key === undefined || value === undefined) return undefined;
    members.set(key, value);
  }
  return members.size <= MAX_MEMBERS ? members : undefined;
}
