/** The pod and the machine that a rehearsal pretends to have, as the user describes them under `spanlight`. */
import { z } from 'zod';
import { scalarText } from './scalar-text';

export const WORKLOAD_KINDS = ['deployment', 'statefulset', 'daemonset', 'job', 'cronjob'] as const;

const texts = z.record(z.string(), scalarText);

/** In any text, `{service}` stands for the resource's service. */
const pod = z
  .strictObject({
    name: scalarText,
    namespace: scalarText,
    node: scalarText,
    ip: scalarText,
    kind: z.enum(WORKLOAD_KINDS),
    workload: scalarText,
    container: scalarText,
    image: scalarText,
    labels: texts,
    annotations: texts,
    workload_labels: texts,
    workload_annotations: texts,
    namespace_labels: texts,
    namespace_annotations: texts,
    node_labels: texts,
    node_annotations: texts,
  })
  .partial();
export type DescribedPod = z.output<typeof pod>;

const machine = z.strictObject({ attributes: texts, tags: texts }).partial();
export type DescribedMachine = z.output<typeof machine>;

export const surroundingsFields = {
  pod: pod.prefault({}),
  /** By service: what differs from `pod`. */
  pods: z.record(z.string(), pod).prefault({}),
  machine: machine.prefault({}),
};

export interface Surroundings {
  pod: DescribedPod;
  pods: Record<string, DescribedPod>;
  machine: DescribedMachine;
  /** The config looks up pods, so its machine is a node of a cluster. */
  hasCluster: boolean;
}
