import type { TreeRow } from '../../../electron/features/traces/analysis/span-tree';
import type { SpanRow } from '../../../electron/features/traces/contract';
import type { TimeProblem, WrongUnit } from '../../../electron/otlp/time-problems';

export type SpanTreeRow = TreeRow<SpanRow>;

interface Warning {
  label: string;
  explanation: string;
}

const LOOP = {
  label: 'loop',
  explanation: 'This span is its own ancestor. The loop is cut here, so it is shown as a root.',
};
const SHARED_ID = { label: 'duplicate id', explanation: 'Another span of this trace has the same id.' };

const timeWarning = (label: string, fault: string): Warning => ({
  label,
  explanation: `This span ${fault}, so it is shown with no duration, and left out of rates and percentiles.`,
});
const wrongUnit = (unit: WrongUnit): Warning =>
  timeWarning('wrong unit', `has a time in ${unit}, where OTLP takes nanoseconds`);

const TIME_WARNINGS: Record<TimeProblem, Warning> = {
  'ends-before-start': timeWarning('bad time', 'ends before it starts'),
  'no-start-time': timeWarning('no start', 'has no start time'),
  'too-long': timeWarning('bad time', 'claims to last over ten years'),
  unfinished: timeWarning('in progress', 'has no end time yet'),
  'in-seconds': wrongUnit('seconds'),
  'in-milliseconds': wrongUnit('milliseconds'),
  'in-microseconds': wrongUnit('microseconds'),
};

export function warningsOf({ isLoopCut, sharesId, span }: SpanTreeRow): Warning[] {
  const timeProblem = span?.timeProblem;
  return [isLoopCut && LOOP, sharesId && SHARED_ID, timeProblem && TIME_WARNINGS[timeProblem]].flatMap(
    (warning) => warning || [],
  );
}
