/** What can be told of a processor without running it. */
import { typeOf } from '../../config/document';
import type { PipelineConfig } from '../../config/model';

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

export function mayMask(step: Step): boolean {
  if (!['attributes', 'resource'].includes(typeName(step))) return !NEVER_MASK.includes(typeName(step));
  return !step.fingerprint.startsWith('{') || /"action":"(?!insert")/i.test(step.fingerprint);
}
