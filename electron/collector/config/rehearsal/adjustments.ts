/** What the user adds to a rehearsal without touching the config's files. */
import type { Resolution } from '../resolve/resolution';
import { mainOtlpReceiver } from '../receiver-flags';
import { merge } from '../resolve/merge';
import { entriesOf, nested, nodeAt, toPlain } from '../tree';
import type { ConfigNode } from '../tree';

/** From the UI. They go over the config's own `spanlight` section. */
export interface Adjustments {
  /** By pipeline: whether the OTLP receiver feeds it. */
  feed?: Record<string, boolean>;
  /** With null, the config's own description counts. */
  pod?: object | null;
  machine?: object | null;
}

const FEED_PATH = ['spanlight', 'feed_from_otlp'];
const ADDED_RECEIVER = 'otlp/local';

function nodeOf(value: unknown): ConfigNode {
  if (Array.isArray(value)) return { value: value.map(nodeOf) };
  if (typeof value !== 'object' || value === null) return { value: String(value) };
  return { value: new Map(Object.entries(value).map(([key, inner]) => [key, nodeOf(inner)])) };
}

/** Unlike a merge, this replaces a map. */
function withNode(tree: ConfigNode, path: string[], node: ConfigNode): ConfigNode {
  return merge(merge(tree, nested(path, { value: null })), nested(path, node));
}

function listAt(tree: ConfigNode, path: string[]): ConfigNode[] | undefined {
  const value = nodeAt(tree, path)?.value;
  return Array.isArray(value) ? value : undefined;
}

const fedIn = (tree: ConfigNode): string[] => (listAt(tree, FEED_PATH) ?? []).map((node) => String(toPlain(node)));
const pipelinesIn = (tree: ConfigNode): Map<string, ConfigNode> => entriesOf(nodeAt(tree, ['service', 'pipelines']));

function adjusted(original: ConfigNode, { feed = {}, pod, machine }: Adjustments): ConfigNode {
  let tree = original;
  if (pod) tree = withNode(tree, ['spanlight', 'pod'], nodeOf(pod));
  if (machine) tree = withNode(tree, ['spanlight', 'machine'], nodeOf(machine));
  // A choice may be about a pipeline of a config that ran earlier.
  const chosen = Object.keys(feed).filter((id) => pipelinesIn(original).has(id));
  if (chosen.length === 0) return tree;
  return withNode(
    tree,
    FEED_PATH,
    nodeOf([...new Set([...fedIn(tree), ...chosen])].filter((id) => feed[id] !== false)),
  );
}

/** Lists the main OTLP receiver in each pipeline of `spanlight::feed_from_otlp`. A config that has none gets one. */
function fed(original: ConfigNode, { errors, substitutions, fedPipelines }: Resolution): ConfigNode {
  let tree = original;
  const main = mainOtlpReceiver(tree);
  const receiver = main ?? ADDED_RECEIVER;
  for (const [index, id] of fedIn(original).entries()) {
    const path = ['service', 'pipelines', id, 'receivers'];
    const listed = listAt(tree, path);
    if (!pipelinesIn(tree).has(id))
      errors.push({ path: [...FEED_PATH, index], message: `there is no pipeline "${id}"` });
    if (!listed || listed.some(({ value }) => value === receiver)) continue;
    if (!main) tree = withNode(tree, ['receivers', receiver], nodeOf({ protocols: { grpc: {}, http: {} } }));
    tree = withNode(tree, path, { value: [...listed, { value: receiver }] });
    fedPipelines.set(id, receiver);
    substitutions.push({
      component: `service::pipelines::${id}`,
      kind: 'config',
      message: `Fed from ${receiver} too.`,
    });
  }
  return tree;
}

export function applyAdjustments(
  tree: ConfigNode,
  adjustments: Adjustments | undefined,
  resolution: Resolution,
): ConfigNode {
  if (resolution.rehearse) return fed(adjusted(tree, adjustments ?? {}), resolution);
  if (fedIn(tree).length > 0)
    resolution.warnings.push({ path: FEED_PATH, message: 'has no effect outside a rehearsal' });
  return tree;
}
