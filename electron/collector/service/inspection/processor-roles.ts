/** What can be told of a processor without running it. */
import { z } from 'zod';
import type { Batch } from '../../../otlp/model';
import { compileRegex } from '../../component/matching/regex';
import { typeOf } from '../../config/document';
import type { PipelineConfig } from '../../config/model';
import { forEachRecord } from './records';

export type Step = PipelineConfig['processors'][number];

const ONLY_CARRY = ['batch', 'memorylimiter', 'groupbytrace'];

/** These drop whole records, regroup them or add to them. Any other may remove or overwrite a value. */
const NEVER_MASK = [
  ...ONLY_CARRY,
  ...['filter', 'probabilisticsampler', 'tailsampling', 'groupbyattrs', 'k8sattributes', 'resourcedetection'],
  ...['cumulativetodelta', 'deltatocumulative', 'deltatorate', 'metricsgeneration'],
];

/** Most types have two spellings, with and without underscores. */
const typeName = ({ id }: Step): string => typeOf(id)?.replaceAll('_', '') ?? '';

/** Whether what leaves it may differ from what entered. */
export const changesRecords = (step: Step): boolean => !ONLY_CARRY.includes(typeName(step));

const actions = z.array(
  z.object({ action: z.string().toLowerCase(), key: z.string().optional(), pattern: z.string().optional() }),
);
const withActions = z.union([
  z.object({ actions }).transform((section) => section.actions),
  z.object({ attributes: actions }).transform((section) => section.attributes),
]);

/** `attributes` and `resource` name the keys that they act on, so they mask nothing in records that lack those. */
export function mayMask(step: Step, batches: Batch[]): boolean {
  const { type } = step.definition;
  if (type !== 'attributes' && type !== 'resource') return !NEVER_MASK.includes(typeName(step));
  const present = new Set<string>();
  for (const batch of batches) {
    forEachRecord(batch, ({ item, resource }) => {
      for (const { key } of (type === 'resource' ? resource : item).attributes) present.add(key);
    });
  }
  return (
    withActions.safeParse(JSON.parse(step.fingerprint)).data?.some(({ action, key = '', pattern }) => {
      if (action === 'insert') return false;
      const regex = pattern === undefined ? undefined : compileRegex(pattern);
      return present.has(key) || [...present].some((each) => regex?.test(each));
    }) ?? true
  );
}
