/** PromQL on a session. Import it lazily: it brings the grammar and the evaluator. */
import { labelName } from '../../formats/prometheus/names';
import type { Database } from '../../store/database/database';
import { Notes } from './analysis/errors';
import { evaluateQuery } from './analysis/query';
import type { QueryData, QueryRequest, Success } from './contract';
import { withinLimits } from './limits';
import { sessionSource } from './queries/samples';

/** `http.route` is `http_route`. */
export const storedLabel = (name: string): string => labelName(name, {});

/** Rejects with a `PromqlError`. */
export function runQuery(database: Database, request: QueryRequest): Promise<Success<QueryData>> {
  return withinLimits(database, request, (store) => {
    const notes = new Notes();
    return evaluateQuery(request, { source: sessionSource(store, notes), budget: store.budget, notes, storedLabel });
  });
}
