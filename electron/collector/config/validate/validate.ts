import { documentSchema, listedIds, SLOTS, typeOf } from '../document';
import type { ConfigDocument } from '../document';
import type { FeatureGates } from '../feature-gates';
import type { CollectorConfig } from '../model';
import { withoutPaths } from '../plain';
import { describePath } from '../problems';
import type { ConfigPath, ConfigProblem } from '../problems';
import type { Resolution } from '../resolve/resolution';
import { parseSection } from '../section/parse-section';
import { nodeAt, toPlain } from '../tree';
import type { ConfigNode } from '../tree';
import { sortUpstreamFirst } from './connections';
import { ComponentLoader } from './component-loader';
import { dryRun } from './dry-run';
import { undeclared, wirePipelines } from './pipelines';

type Graph = Pick<
  CollectorConfig,
  'pipelines' | 'extensions' | 'telemetry' | 'featureGates' | 'switchedOff' | 'surroundings'
>;

/** Checks a whole config and loads the components that it names. The result is sound only if it adds no errors. */
export async function validateConfig(
  tree: ConfigNode,
  gates: FeatureGates,
  resolution: Resolution,
  /** Overrides the config's own. */
  collectorVersion?: string,
): Promise<Graph | undefined> {
  const { errors } = resolution;
  const document = readDocument(tree, resolution);
  if (!document) return undefined;
  if (Object.keys(document.service.pipelines).length === 0 && !gates.has('service.AllowNoPipelines')) {
    errors.push({ path: ['service', 'pipelines'], message: 'needs at least one pipeline' });
  }
  const listedByProfiles = leaveOutProfiles(document, gates, resolution);
  declareUnresolvedIds(document, resolution);
  addViewerUnlessNamed(document);

  const { pod, pods, machine } = document.spanlight;
  const hasCluster = listedIds(document, 'processors').some((id) => /^k8s_?attributes$/.test(typeOf(id) ?? ''));
  const surroundings = resolution.rehearse ? { pod, pods, machine, hasCluster } : undefined;
  const loading: Promise<unknown>[] = [];
  const declared = await new ComponentLoader(document, tree, resolution, {
    collectorVersion: collectorVersion ?? document.spanlight.collector_version,
    featureGates: gates,
    rehearse: resolution.rehearse,
    surroundings,
    loading,
  }).declareAll();
  await Promise.all(loading);
  const switchedOff = document.spanlight.switched_off;
  const graph = {
    pipelines: sortUpstreamFirst(wirePipelines(document, declared, errors), listedByProfiles, errors),
    extensions: [...new Set(document.service.extensions)].flatMap((id) => declared.extensions.get(id) ?? []),
    switchedOff,
  };
  errors.push(
    ...ambiguousConnectors(document),
    ...undeclaredIn(document.service.extensions, ['service', 'extensions'], 'extensions', document),
    ...undeclaredIn(switchedOff, ['spanlight', 'switched_off'], 'processors', document),
  );
  dryRun(graph, resolution);
  const section = document.service.telemetry;
  const telemetry =
    section === undefined
      ? []
      : (await import('../telemetry/declare')).declareTelemetry(section, graph.pipelines, tree, resolution);
  return { ...graph, telemetry, surroundings, featureGates: [...gates] };
}

/** Goes on without the parts that are wrong, so that the errors elsewhere come at once too. */
function readDocument(tree: ConfigNode, resolution: Resolution): ConfigDocument | undefined {
  let raw = toPlain(tree);
  const telemetry = ['service', 'telemetry'];
  if (resolution.rehearse && nodeAt(tree, telemetry)) {
    raw = withoutPaths(raw, [telemetry]);
    const message = "Left out, so that the collector's own telemetry is not sent, written or served anywhere.";
    resolution.substitutions.push({ component: describePath(telemetry), kind: 'config', message });
  }
  const { value, input, errors, warnings } = parseSection(documentSchema, raw, [], tree);
  resolution.errors.push(...errors);
  resolution.warnings.push(...warnings);
  return (
    value ??
    parseSection(
      documentSchema,
      withoutPaths(
        input,
        errors.map(({ path }) => path),
      ),
    ).value
  );
}

/** Returns the ids that those pipelines listed. */
function leaveOutProfiles({ service }: ConfigDocument, gates: FeatureGates, resolution: Resolution): string[] {
  const lack = 'Spanlight has no profiles';
  return Object.entries(service.pipelines).flatMap(([id, { receivers, exporters }]) => {
    if (typeOf(id) !== 'profiles') return [];
    const path = ['service', 'pipelines', id];
    if (resolution.rehearse) {
      resolution.substitutions.push({
        component: describePath(path),
        kind: 'config',
        message: `Left out, since ${lack}.`,
      });
    } else if (gates.has('service.profilesSupport'))
      resolution.warnings.push({ path, message: `has no effect: ${lack}` });
    else resolution.errors.push({ path, message: `${lack}; --rehearse runs the config without this pipeline` });
    delete service.pipelines[id];
    return [...receivers, ...exporters];
  });
}

/** A list entry such as `${env:EXPORTER}` that stayed unresolved gets a stand-in of that name. */
function declareUnresolvedIds(document: ConfigDocument, resolution: Resolution): void {
  for (const kind of [...SLOTS, 'extensions'] as const) {
    for (const id of listedIds(document, kind)) if (resolution.holdsUnresolved(id)) document[kind][id] = null;
  }
}

/** A pipeline that only feeds connectors is not the end of the way, so its data is not shown twice. */
function addViewerUnlessNamed({ exporters, connectors, service }: ConfigDocument): void {
  if (Object.keys(exporters).some((id) => typeOf(id) === 'viewer')) return;
  exporters.viewer = {};
  const lists = Object.values(service.pipelines).map((pipeline) => pipeline.exporters);
  if (lists.some((list) => list.includes('viewer'))) return;
  for (const list of lists) if (list.some((id) => !Object.hasOwn(connectors, id))) list.push('viewer');
}

function ambiguousConnectors(document: ConfigDocument): ConfigProblem[] {
  return Object.keys(document.connectors).flatMap((id) =>
    (['receivers', 'exporters'] as const)
      .filter((kind) => Object.hasOwn(document[kind], id))
      .map((kind) => ({
        path: ['connectors', id],
        message: `has the same id as one of the ${kind}: rename one of them, for example to "${id}/2"`,
      })),
  );
}

function undeclaredIn(
  ids: string[],
  at: ConfigPath,
  kind: 'extensions' | 'processors',
  document: ConfigDocument,
): ConfigProblem[] {
  return ids.flatMap((id, index) =>
    Object.hasOwn(document[kind], id) ? [] : { path: [...at, index], message: undeclared(id, [kind], document) },
  );
}
