import type { JourneyResponse, LineTrial, PreviewResponse } from '../../../electron/features/pipeline/contract';
import type { Signal } from '../../../electron/otlp/model';
import { formatCount, plural } from '../../ui/format';

export const ITEM_NAMES: Record<Signal, string> = { traces: 'span', metrics: 'metric point', logs: 'log record' };

export const formatRate = (rate: number): string =>
  `${rate >= 9.95 ? formatCount(rate) : Math.max(0.1, rate).toFixed(1)}/s`;

/** Such as "Drops 412 of 2,000 spans, changes 37". */
export function previewSentence({ signal, isNew, total, counts }: PreviewResponse['pipelines'][number]): string {
  const all = plural(total, ITEM_NAMES[signal]);
  if (total === 0) return `No recent ${ITEM_NAMES[signal]}s to try it on`;
  const { dropped, restored, lost, gained, changed } = counts;
  const effects = Object.entries({
    drops: dropped,
    'brings back': restored,
    loses: lost,
    gains: gained,
    changes: changed,
  })
    .filter(([, count]) => count > 0)
    .map(([verb, count], index) => `${verb} ${formatCount(count)}${index === 0 ? ` of ${all}` : ''}`);
  if (effects.length === 0) return isNew ? `Passes on ${all}` : `No difference to ${all}`;
  return effects.join(', ').replace(/^./, (first) => first.toUpperCase());
}

const CONTEXT_NAMES: Record<string, string> = { spanevent: 'span event', log: 'log record', datapoint: 'metric point' };

/** Such as "Changes 12 of 2,000 spans, fails on 3". */
export function lineSentence({ signal, context, counts, hasInput }: LineTrial, role: string): string {
  const { changed, matched, failed, unmatched } = counts;
  const total = changed + matched + failed + unmatched;
  const name = CONTEXT_NAMES[context] ?? context;
  const all = plural(total, name);
  if (!hasInput) return `No recent or stored ${ITEM_NAMES[signal]}s to try it on`;
  if (total === 0) return `No ${name} gets as far as this line`;
  if (unmatched === total) return total === 1 ? `The only ${name} did not match` : `None of the ${all} matched`;
  const failures = failed > 0 ? `, fails on ${formatCount(failed)}` : '';
  if (changed > 0) return `Changes ${formatCount(changed)} of ${all}${failures}`;
  if (matched === 0) return `Fails on ${formatCount(failed)} of ${all}`;
  const share = `${formatCount(matched)} of ${all}`;
  if (role === 'statement') return `Runs on ${share} and changes nothing${failures}`;
  return `${role === 'filter' ? 'Drops' : 'Matches'} ${share}${failures}`;
}

export function journeySentence({ spansIn, spansOut, steps }: JourneyResponse['pipelines'][number]): string {
  const share = (count: number): string =>
    count >= spansIn
      ? spansIn === 1
        ? 'its only span'
        : `all ${plural(spansIn, 'span')}`
      : `${formatCount(count)} of ${plural(spansIn, 'span')}`;
  const dropping = steps.filter(({ spansDropped }) => spansDropped > 0);
  const waiting = steps.filter((step) => step.spansIn > step.spansOut + step.spansDropped);
  const clauses = [
    ...dropping.map(({ processor, spansDropped }) => `${processor} dropped ${share(spansDropped)}`),
    ...waiting.map(
      (step) => `${step.processor} holds or refused ${share(step.spansIn - step.spansOut - step.spansDropped)}`,
    ),
  ];
  return `${clauses.join('; ') || `The exporters got ${share(spansOut)}`}.`;
}
