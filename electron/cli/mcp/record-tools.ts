import { logLine } from '../../features/logs/analysis/log-line';
import { TraceSort } from '../../features/traces/contract';
import { clip, durationText, listing, row, timeText } from './answer';
import { nothingFound } from './search-hints';
import { defineTool, searchInput, searchParams } from './tool';

export const searchTraces = defineTool({
  name: 'search_traces',
  kind: 'spans',
  description: 'Finds the traces in which one span meets the query. get_trace opens one.',
  input: searchInput.extend({ sort: TraceSort.default('start').describe('The highest comes first.') }),
  async answer(api, args) {
    const { traces, total } = await api.call('GET /api/traces', { params: { ...searchParams(args), sort: args.sort } });
    if (total === 0) return nothingFound(api, 'traces', searchParams(args));
    const rows = traces.map((trace) =>
      row(
        trace.traceId,
        timeText(trace.startTime),
        `${clip(trace.rootService)}: ${clip(trace.rootName)}`,
        durationText(trace.durationNs),
        `${trace.spanCount} spans`,
        trace.errorCount > 0 && `${trace.errorCount} errors`,
        trace.hasLoggedException && 'logged an exception',
      ),
    );
    return listing({ noun: 'traces', rows, total });
  },
});

export const searchLogs = defineTool({
  name: 'search_logs',
  kind: 'logs',
  description: 'Finds log records, newest first. trace_id=… finds those of a trace. get_record gives one in full.',
  input: searchInput,
  async answer(api, args) {
    const { logs, total } = await api.call('GET /api/logs', { params: searchParams(args) });
    if (total === 0) return nothingFound(api, 'logs', searchParams(args));
    const rows = logs.map(({ key, time, level, service, body, isBodyCut, eventName, exception = '', traceId }) =>
      row(
        `key=${key}`,
        timeText(time),
        level,
        clip(service),
        traceId && `trace ${traceId}`,
        logLine({ eventName: clip(eventName), body: clip(body, 300), exception: clip(exception, 300) }),
        isBodyCut && 'cut short',
      ),
    );
    return listing({ noun: 'logs', rows, total });
  },
});
