import { z } from 'zod';
import type { AttributeView, ValueView } from '../../features/common/contract';
import type { LogDetail } from '../../features/logs/contract';
import type { SpanDetail } from '../../features/traces/contract';
import { hasStackTrace } from '../../formats/log-text/stack-trace';
import { stripTerminalCodes } from '../../formats/log-text/terminal-codes';
import type { Connection } from '../connection/connection';
import { clip, durationText, lines, listing, row, ROW_BUDGET, timeText } from './answer';
import { stackText } from './stack-text';
import { defineTool, sessionInput } from './tool';

const LONGEST_VALUE = 4000;
/** The stacks of one record share the first, and each gets at least the second. */
const STACKS_BUDGET = 11_000;
const LEAST_STACK_BUDGET = 1500;

/** A line of the answer, or with `value`, the beginning of one. */
interface Entry {
  label: string;
  value?: string;
  isStack?: boolean;
}

interface Outline {
  heading: string;
  /** In order. A group's entries stay together. */
  groups: Entry[][];
}

function textOf(value: ValueView): string {
  if (value.type === 'array') return `[${value.items.map(textOf).join(', ')}]`;
  if (value.type === 'map')
    return `{${value.entries.map((entry) => `${entry.key}: ${textOf(entry.value)}`).join(', ')}}`;
  return value.type === 'empty' ? '' : stripTerminalCodes(value.text);
}

const entry = (label: string, value: string): Entry => ({ label, value, isStack: hasStackTrace(value) });

const fields = (prefix: string, attributes: AttributeView[]): Entry[] =>
  attributes.map(({ key, value }) => entry(`${clip(prefix + key)} =`, textOf(value)));

const apart = (entries: Entry[]): Entry[][] => entries.map((each) => [each]);

/** Stacks lead, so that a record's other fields can't push them out of the answer. */
function stacksFirst(groups: Entry[][]): Entry[][] {
  const hasStack = (group: Entry[]): number => Number(group.some(({ isStack }) => isStack));
  return groups.toSorted((a, b) => hasStack(b) - hasStack(a));
}

function spanOutline(span: SpanDetail): Outline {
  const duration = durationText(Number(BigInt(span.endTime) - BigInt(span.startTime)));
  const status = `status ${span.status} ${clip(span.statusMessage, 500)}`.trim();
  const events = span.events.map(({ name, time, attributes }) => [
    { label: `event ${clip(name)} at ${timeText(time)}` },
    ...fields('  ', attributes),
  ]);
  const links = span.links.map(({ traceId, spanId }) => ({ label: `link to span ${spanId} in trace ${traceId}` }));
  return {
    heading: row(clip(span.name, 300), span.kind, timeText(span.startTime), duration, status),
    groups: stacksFirst([...apart(fields('', span.attributes)), ...events, links]),
  };
}

function logOutline(log: LogDetail): Outline {
  const sent = textOf(log.body);
  const body =
    log.message === undefined
      ? [entry('body:', sent)]
      : [entry('body:', stripTerminalCodes(log.message)), { label: 'template:', value: clip(sent, 500) }];
  return {
    heading: row(timeText(log.time), log.level, clip(log.eventName)),
    groups: [body, ...stacksFirst(apart(fields('', log.attributes)))],
  };
}

function entryTexts(api: Connection, entries: Entry[], keepsLibrary: boolean): Promise<string[]> {
  const stacks = entries.filter(({ isStack }) => isStack).length;
  const budget = Math.max(STACKS_BUDGET / stacks, LEAST_STACK_BUDGET);
  const longest = stacks > 0 ? LONGEST_VALUE / 4 : LONGEST_VALUE;
  return Promise.all(
    entries.map(async ({ label, value, isStack }) => {
      if (value === undefined) return label;
      if (!isStack) return `${label} ${clip(value, longest)}`;
      const stack = await api.call('POST /api/source/stack', { body: { stack: value } });
      return lines(label, stackText(stack.lines, budget, keepsLibrary));
    }),
  );
}

export const getRecord = defineTool({
  name: 'get_record',
  description: 'Gives one span or log record with its attributes, events, exceptions and resource.',
  input: sessionInput.extend({
    type: z.enum(['span', 'log']),
    key: z.int().min(0).describe('The key= that another tool gave.'),
    libraryFrames: z.boolean().default(false).describe('Lists the library frames of stack traces, which are folded.'),
  }),
  async answer(api, { type, key, libraryFrames }) {
    const record = await api.call(`GET /api/${type}s/{key}`, { params: { key } });
    const { heading, groups } = 'body' in record ? logOutline(record) : spanOutline(record);
    const { traceId, spanId, source } = record;
    const rows = await entryTexts(
      api,
      [...groups.flat(), ...fields('resource.', source.resource.attributes)],
      libraryFrames,
    );
    const scope = source.scope.name && `scope ${clip(source.scope.name)}`;
    return lines(
      row(clip(source.service), scope, traceId && `trace ${traceId}`, spanId && `span ${spanId}`),
      heading,
      listing({ noun: 'fields', rows, advice: 'The app shows them all.', budget: ROW_BUDGET - heading.length }),
    );
  },
});
