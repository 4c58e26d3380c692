import { randomBytes } from 'node:crypto';

/** Such as `20260131T093000-1a2b3c`. */
export function newSessionId(createdAtMs: number): string {
  return `${new Date(createdAtMs).toISOString().replace(/[-:]|\..*/g, '')}-${randomBytes(3).toString('hex')}`;
}

/** When a session began, to the second, if its id tells. */
export function timeInId(id: string): number | undefined {
  const pattern = /^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\d)-.*/;
  return (pattern.test(id) && Date.parse(id.replace(pattern, '$1-$2-$3:$4:$5Z'))) || undefined;
}

/** For a session that may have had a name, or been imported. A name keeps it from the size cap. */
export function recoveredName(id: string): string {
  return `Recovered ${id}`;
}
