import type { Database } from '../../../store/database/database';
import { raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { readCountedCalls } from '../../conversation/queries/counted-calls';

const TOKENS = 'STRUCT(input DOUBLE, output DOUBLE, cached DOUBLE)';

export const NO_TOKENS = raw(`NULL::${TOKENS}`);

/** A table of the calls whose spans meet the condition, each once: `key` of its span, `call_model` and `tokens`. */
export async function modelCalls(database: Database, condition: Sql): Promise<Sql> {
  const rows = (await readCountedCalls(database, condition)).map(({ key, model, tokens }) => ({
    key: Number(key),
    call_model: model?.toWellFormed(),
    tokens: { input: tokens.inputTokens, output: tokens.outputTokens, cached: tokens.cachedTokens },
  }));
  const shape = JSON.stringify([{ key: 'BIGINT', call_model: 'VARCHAR', tokens: TOKENS }]);
  return sql`(SELECT unnest(from_json(${JSON.stringify(rows)}, ${raw(`'${shape}'`)}), max_depth := 2))`;
}
