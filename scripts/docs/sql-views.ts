import { columnsOf, VIEW_NAMES } from '../../electron/features/sql/analysis/views';
import { code, paragraphs, table, type Parts } from './markdown';

export function sqlParts(): Parts {
  const sections = VIEW_NAMES.flatMap((view) => {
    const rows = columnsOf(view).map(([name, [type, description]]) => [code(name), code(type), description]);
    return [`### ${view}`, table(['Column', 'Type', 'Holds'], rows)];
  });
  return { 'sql views': paragraphs(...sections) };
}
