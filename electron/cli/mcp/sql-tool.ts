import { z } from 'zod';
import { sqlValueText, truncationNote } from '../../features/sql/analysis/cells';
import { columnsOf, VIEW_NAMES } from '../../features/sql/analysis/views';
import { clip, lines, listing } from './answer';
import { defineTool, sessionInput } from './tool';

const LONGEST_CELL = 500;

const VIEW_LINES = VIEW_NAMES.map(
  (view) =>
    `${view}(${columnsOf(view)
      .map(([name]) => name)
      .join(', ')})`,
);

export const querySql = defineTool({
  name: 'query_sql',
  description: lines(
    "Runs one read-only SQL query (DuckDB's dialect), for what the other tools can't count or join. The views:",
    ...VIEW_LINES,
    "Attributes are maps of text: attributes['http.route']. kind, status and severity are lower-case words. DESCRIBE spans gives the types.",
  ),
  input: sessionInput.extend({
    sql: z.string().describe("Such as: SELECT service, count(*) FROM spans WHERE status = 'error' GROUP BY ALL"),
    limit: z.int().min(1).max(1000).default(100),
  }),
  async answer(api, { sql, limit }) {
    const result = await api.call('POST /api/sql', { body: { sql, limit } });
    const line = (cells: string[]): string => cells.map((cell) => clip(cell, LONGEST_CELL) || '""').join(' | ');
    const rows = result.rows.map((row) => line(row.map(sqlValueText)));
    return lines(
      `columns: ${clip(line(result.columns), 2000)}`,
      listing({ noun: 'rows', rows, advice: 'Select fewer or shorter columns.' }),
      truncationNote(result),
    );
  },
});
