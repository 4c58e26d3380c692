import type { ErrorGroup, ErrorOccurrence } from '../../features/errors/contract';
import { clip, lines, listing, row, timeText } from './answer';
import { defineTool, searchInput, searchParams } from './tool';

function occurrenceText({ signal, key, traceId }: ErrorOccurrence): string {
  return `${signal === 'logs' ? 'log' : 'span'} key=${key}${traceId && ` in trace ${traceId}`}`;
}

function groupText({ kind, type, message, count, isNew, services, frame, recent, ...seen }: ErrorGroup): string {
  return lines(
    row(
      `${count} times`,
      isNew && 'new since the previous session',
      kind === 'failure' && 'failed span',
      clip(type),
      clip(message, 300),
      clip(services.join(', ')),
    ),
    frame && `  at: ${clip(`${frame.name} ${frame.location}`.trim(), 300)}`,
    `  seen: ${timeText(seen.firstTime)} to ${timeText(seen.lastTime)}`,
    `  latest: ${recent.slice(0, 2).map(occurrenceText).join('; ')}`,
  );
}

export const listErrors = defineTool({
  name: 'list_errors',
  description:
    'Tells what fails most: exceptions from spans and logs, and failed spans, grouped and counted once each. get_record gives the stack.',
  input: searchInput,
  async answer(api, args) {
    const { groups, total, isPartial } = await api.call('GET /api/errors', { params: searchParams(args) });
    return lines(
      listing({ noun: 'errors', rows: groups.map(groupText), total }),
      isPartial && 'There are too many errors to count them all. These are the last to arrive.',
    );
  },
});
