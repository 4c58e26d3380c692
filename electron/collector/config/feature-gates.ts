import { didYouMean } from '../../shared/suggest';
import type { Resolution } from './resolve/resolution';

const HONOURED = [
  'confmap.enableMergeAppendOption',
  'metricsgeneration.MatchAttributes',
  'processor.k8sattributes.DontEmitV0K8sConventions',
  'processor.k8sattributes.EmitV1K8sConventions',
  'service.AllowNoPipelines',
  'service.profilesSupport',
  'transform.flatten.logs',
] as const;
const WITHOUT_EFFECT = [
  'connector.servicegraph.virtualNode',
  'ottl.contexts.enableOTelColContext',
  'pdata.useProtoPooling',
  'pkg.exporterhelper.queueBatchEnabled',
  'processor.filter.defaultErrorModeIgnore',
  'processor.transform.defaultErrorModeIgnore',
  'receiverhelper.newReceiverMetrics',
  'service.partialReload',
  'service.partialReloadReceivers',
  'telemetry.newPipelineTelemetry',
];

export type FeatureGates = ReadonlySet<(typeof HONOURED)[number]>;

/** The gates that are on, from `--feature-gates` values such as `a,+b,-c`. The last mention of each wins. */
export function readFeatureGates(flags: string[], { errors, warnings, rehearse }: Resolution): FeatureGates {
  const enabled = new Set<(typeof HONOURED)[number]>();
  for (const entry of flags.flatMap((flag) => flag.split(',')).filter(Boolean)) {
    const name = entry.trim().replace(/^[-+]/, '');
    const gate = HONOURED.find((each) => each === name);
    const place = { source: '--feature-gates', path: [] };
    if (gate && entry.trim().startsWith('-')) enabled.delete(gate);
    else if (gate) enabled.add(gate);
    else if (WITHOUT_EFFECT.includes(name))
      warnings.push({ ...place, message: `"${name}" has no effect in Spanlight` });
    else {
      const message = `unknown gate "${name}"${didYouMean(name, [...HONOURED, ...WITHOUT_EFFECT])}`;
      (rehearse ? warnings : errors).push({ ...place, message });
    }
  }
  return enabled;
}
