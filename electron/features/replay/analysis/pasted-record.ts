import { firstDocument, shapeOf, unreadJsonFormat } from '../../../formats/recognize/json';

const METRIC_TYPES = ['gauge', 'sum', 'histogram', 'exponentialHistogram', 'summary'];

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Around the text as it is, since parsing would round its integers. */
const request = (kind: 'Spans' | 'Logs' | 'Metrics', key: string, items: string): string =>
  `{"resource${kind}":[{"scope${kind}":[{"${key}":[${items}]}]}]}`;

function logsOf(bodies: string[], nowMs: number): { file: string; note: string } {
  const records = bodies.map((stringValue) =>
    JSON.stringify({ observedTimeUnixNano: `${nowMs}000000`, body: { stringValue } }),
  );
  const note = `The pasted text is in no format of telemetry, so ${bodies.length > 1 ? 'each line' : 'it'} became the body of a log record.`;
  return { file: request('Logs', 'logRecords', records.join()), note };
}

/** Makes a file that can be imported of whatever was pasted. What looks like broken JSON is left for the import to report. */
export function fileOfPasted(pasted: string, nowMs: number): { file: string; note?: string } {
  const text = pasted.trim();
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  if (text === '') return { file: text };
  if (!/^(?:\[\s*)?\{/.test(text)) return logsOf(lines, nowMs);
  const whole = parsed(text);
  const first = firstDocument(whole ?? parsed(lines[0] ?? ''));
  if (!first || shapeOf(first) || unreadJsonFormat(first)) return { file: text };

  const items = whole === undefined ? lines.join() : Array.isArray(whole) ? text.slice(1, -1) : text;
  if ('startTimeUnixNano' in first || ('spanId' in first && 'name' in first))
    return { file: request('Spans', 'spans', items) };
  if ('name' in first && METRIC_TYPES.some((type) => typeof first[type] === 'object'))
    return { file: request('Metrics', 'metrics', items) };
  const hasOtlpBody =
    typeof first.body === 'object' && Object.keys(first.body ?? {}).some((key) => key.endsWith('Value'));
  if (hasOtlpBody || 'timeUnixNano' in first) return { file: request('Logs', 'logRecords', items) };
  return logsOf(whole === undefined ? lines : [text], nowMs);
}
