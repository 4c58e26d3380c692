/** As Prometheus's API names them: a query that can't be read, one that can't be evaluated, and one that was ended. */
export type PromqlErrorType = 'bad_data' | 'execution' | 'timeout' | 'canceled';

export class PromqlError extends Error {
  constructor(
    readonly type: PromqlErrorType,
    message: string,
  ) {
    super(message);
  }
}

export const executionError = (message: string): PromqlError => new PromqlError('execution', message);

/** Says where in the query the fault is, by line and column. */
export function parseError(query: string, position: number, message: string): PromqlError {
  const lines = query.slice(0, position).split('\n');
  return new PromqlError('bad_data', `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}: parse error: ${message}`);
}

const MAX_NOTES = 10;

/** What a result comes with, where the query ran but may not mean what was intended. */
export class Notes {
  readonly warnings = new Set<string>();
  readonly infos = new Set<string>();

  warn(message: string): void {
    if (this.warnings.size < MAX_NOTES) this.warnings.add(`PromQL warning: ${message}`);
  }

  inform(message: string): void {
    if (this.infos.size < MAX_NOTES) this.infos.add(`PromQL info: ${message}`);
  }
}
