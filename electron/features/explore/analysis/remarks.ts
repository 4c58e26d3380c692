import type { AggregateResponse } from '../contract';

/** A misspelt key would otherwise pass for one large group. */
export function unknownKeysRemark({ unknownKeys }: AggregateResponse, signal: 'traces' | 'logs'): string | undefined {
  if (unknownKeys.length === 0) return undefined;
  return `No matching ${signal === 'logs' ? 'log' : 'span'} has ${unknownKeys.join(' or ')}.`;
}
