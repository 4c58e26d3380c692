import type { ConfigMap } from '../component/schema/config-map';
import { editableOf } from './editable';
import { readFeatureGates } from './feature-gates';
import { maskSecrets } from './mask';
import type { CollectorConfig } from './model';
import { ConfigError, describeProblem } from './problems';
import type { ConfigProblem } from './problems';
import { addMoreHosts, applyReceiverFlags, ignoredReceiverFlags } from './receiver-flags';
import type { ReceiverFlags } from './receiver-flags';
import { applyAdjustments } from './rehearsal/adjustments';
import type { Adjustments } from './rehearsal/adjustments';
import { expandReferences } from './resolve/references';
import { Resolution } from './resolve/resolution';
import { readSources } from './sources';
import type { SourceRequest } from './sources';
import { expandTemplates } from './resolve/templates';
import { selfExports } from './self-export';
import type { AddressesInUse } from './self-export';
import { locate, toPlain } from './tree';
import { validateConfig } from './validate/validate';

export interface ConfigRequest extends SourceRequest, ReceiverFlags {
  /** The `--feature-gates` values. */
  featureGates?: string[];
  /** That of the user's own Collector, such as `0.158.0`. */
  collectorVersion?: string;
  /** Nothing leaves the machine, and what Spanlight lacks is bypassed. */
  rehearse?: boolean;
  adjustments?: Adjustments;
  /** Of the collector that would run the config, if one is running. */
  addressesInUse?: AddressesInUse;
}

/** Reads, resolves and validates a config. Opens no port. Throws ConfigError. */
export async function loadConfig(request: ConfigRequest): Promise<CollectorConfig> {
  const resolution = new Resolution(request.rehearse ?? false);
  try {
    return await resolveAndValidate(request, resolution);
  } catch (error) {
    // A step that gives up early knows nothing of the warnings so far.
    if (!(error instanceof ConfigError) || error.warnings.length > 0) throw error;
    throw new ConfigError(error.problems, resolution.warnings);
  }
}

async function resolveAndValidate(request: ConfigRequest, resolution: Resolution): Promise<CollectorConfig> {
  const gates = readFeatureGates(request.featureGates ?? [], resolution);
  const merged = await readSources(request, gates.has('confmap.enableMergeAppendOption'), resolution);
  const resolved = await expandReferences(merged, resolution);
  const adjusted = applyAdjustments(expandTemplates(resolved, resolution), request.adjustments, resolution);
  const tree = applyReceiverFlags(adjusted, request);
  resolution.warnings.push(...ignoredReceiverFlags(tree, request));
  const graph = await validateConfig(tree, gates, resolution, request.collectorVersion);
  const pipelines = graph?.pipelines ?? [];
  for (const pipeline of pipelines) pipeline.fedFrom = resolution.fedPipelines.get(pipeline.id);
  addMoreHosts(pipelines, tree, request, resolution.rehearse);
  const backIn = selfExports(pipelines, request.addressesInUse);
  resolution.errors.push(...backIn.errors);
  resolution.warnings.push(...backIn.warnings);

  const report = (problems: ConfigProblem[]): ConfigProblem[] => {
    const located = problems.map((problem) => locate(problem, problem.path[0] === 'templates' ? resolved : tree));
    const distinct = new Map(located.map((problem) => [describeProblem(problem), problem]));
    return [...distinct.values()].sort(byPlace);
  };
  const warnings = report(resolution.warnings);
  if (!graph || resolution.errors.length > 0) throw new ConfigError(report(resolution.errors), warnings);
  return {
    ...graph,
    warnings,
    isRehearsal: resolution.rehearse,
    substitutions: resolution.substitutions,
    effective: maskSecrets(toPlain(tree) as ConfigMap),
    files: [...resolution.files],
    editable: await editableOf(request, merged, resolution),
  };
}

function byPlace(a: ConfigProblem, b: ConfigProblem): number {
  return (a.source ?? '').localeCompare(b.source ?? '') || (a.line ?? 0) - (b.line ?? 0);
}
