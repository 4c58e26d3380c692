import { spanIdText, traceIdText } from '../../store/database/columns';
import { shown } from './analysis/all-rules';
import type { Example, Finding } from './analysis/finding';
import type { FindingExample, FindingView } from './contract';
import type { ExampleRow } from './queries/examples';

function exampleView({ key, note }: Example, row: ExampleRow): FindingExample {
  const { signal, kind, unit } = row;
  const shared = { key, service: shown(row.service), time: String(row.time), note };
  if (signal === 'logs') return { signal, ...shared };
  const name = shown(row.name);
  if (signal === 'metrics') return { signal, ...shared, name, kind, unit };
  return { signal, ...shared, name, traceId: traceIdText(row.traceId), spanId: spanIdText(row.spanId) };
}

/** An example that the size cap has removed meanwhile is left out. */
export function findingView(finding: Finding, rows: Map<number, ExampleRow>): FindingView {
  const examples = finding.examples.flatMap((example) => {
    const row = rows.get(example.key);
    return row ? [exampleView(example, row)] : [];
  });
  return { ...finding, examples };
}
