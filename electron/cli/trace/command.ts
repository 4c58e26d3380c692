import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { withSession } from '../commands/query-command';
import type { QueryFlags } from '../commands/query-command';
import type { Connection } from '../connection/connection';
import { jsonLine, print, printable } from '../output/terminal';
import { lines } from '../output/text';
import { conversationText, NO_MODEL_CALLS } from './conversation-text';
import { LEGEND, traceText } from './trace-text';

interface TraceFlags extends QueryFlags {
  unfold?: boolean;
  conversation?: boolean;
}

const ID_DIGITS = 32;
const DEEPEST_INDENT = 40;
const CANDIDATES_NAMED = 5;

function parseId(text: string): string {
  const id = (/^[0-9a-f]{2}-([0-9a-f]{32})-/i.exec(text)?.[1] ?? text).toLowerCase();
  if (/^[0-9a-f]{1,32}$/.test(id)) return id;
  throw new InvalidArgumentError('It is a trace id of 32 hex digits, its first digits, or a traceparent header.');
}

/** A short id is first taken for a whole one without its leading zeros, as Jaeger and Zipkin write them. */
async function wholeId(api: Connection, id: string): Promise<string> {
  if (id.length === ID_DIGITS) return id;
  const exact = await api.call('GET /api/traces/{traceId}/size', { params: { traceId: id } });
  if (exact.storedSpans > 0) return exact.traceId;
  const params = { q: `trace_id~"^(0{16})?${id}"`, limit: CANDIDATES_NAMED };
  const { traces, total } = await api.call('GET /api/traces', { params });
  const ids = traces.map(({ traceId }) => traceId);
  if (total > 1) throw new Error(`${total} traces have an id that starts with ${id}, such as ${ids.join(', ')}.`);
  if (!ids[0]) throw new Error(`This session has no trace whose id starts with ${id}.`);
  return ids[0];
}

async function printTrace(api: Connection, id: string, { json, unfold = false }: TraceFlags): Promise<void> {
  const params = { traceId: await wholeId(api, id) };
  const trace = await api.call('GET /api/traces/{traceId}', { params });
  const { findings } = await api.call('GET /api/traces/{traceId}/findings', { params });
  if (json) return print(jsonLine({ ...trace, findings }));
  const text = traceText(trace, findings, { unfold, deepestIndent: DEEPEST_INDENT, reference: ({ spanId }) => spanId });
  await print(`${lines(text.heading, ...text.findings, text.rows.map(text.textOf).join('\n'))}\n`);
  console.error(lines(LEGEND, text.folded && `${text.folded} --unfold shows every span.`));
}

async function printConversation(api: Connection, id: string, { json }: TraceFlags): Promise<void> {
  const params = { traceId: await wholeId(api, id) };
  const conversation = await api.call('GET /api/traces/{traceId}/conversation', { params });
  if (json) return print(jsonLine(conversation));
  if (conversation.calls.length === 0) return console.error(NO_MODEL_CALLS);
  const { heading, rows } = conversationText(conversation, (text) => text.split(/\r?\n/).map(printable).join('\n    '));
  await print(`${heading}\n${rows.join('\n')}\n`);
}

export function addTraceCommand(program: Command): void {
  program
    .command('trace')
    .description('print one trace as a tree')
    .argument('<id>', 'a trace id, its first digits, or a traceparent header', parseId)
    .option('--session <id or name>', 'default: the live session, or the newest with data while the app is not running')
    .option('--unfold', 'give repeats and trivial wrappers a row each')
    .option('--conversation', 'print its model calls, with their messages and tokens, in place of the tree')
    .option('--json', "print the API's answer, with every span and the trace's findings")
    .action((id: string, _options, command: Command) => {
      const flags = command.optsWithGlobals<TraceFlags>();
      const show = flags.conversation ? printConversation : printTrace;
      return withSession(flags, (api) => show(api, id, flags), { kind: 'spans' });
    });
}
