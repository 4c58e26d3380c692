import type { Rule } from '../finding';

/** A span is sent when it ends, so a parent is awaited until its trace has been quiet for this long. */
export const PARENT_GRACE_MS = 60_000;

/** A service's spans whose parent is not in the session. */
export interface Orphans {
  service: string;
  /** Whether they handle a request or a message, whose parent is in the caller. */
  isEntry: boolean;
  isOverdue: boolean;
  count: number;
  keys: number[];
}

const IN_CALLER =
  'The parent is in the caller. Have it export here too (`OTEL_EXPORTER_OTLP_ENDPOINT`), and check that no sampler or filter drops its spans alone.';
const IN_SERVICE =
  'End every span, also when an exception is thrown, and shut the SDK down before the process exits so that the last batch is sent. Check too that no filter drops the parent and keeps its children.';

export const missingParent: Rule<{ orphans: Orphans[] }> = {
  id: 'missing-parent',
  level: 'warning',
  find: ({ orphans }) =>
    orphans
      .filter(({ isOverdue }) => isOverdue)
      .map(({ service, isEntry, count, keys }) => ({
        subject: [service, String(isEntry)],
        title: isEntry
          ? `The spans that called ${service} never arrived`
          : `Parents of spans in ${service} never arrived`,
        services: [service],
        count,
        unit: 'span',
        why: 'These traces have a hole: what caused the work, and how long it took in all, is unknown.',
        fix: isEntry ? IN_CALLER : IN_SERVICE,
        examples: keys.map((key) => ({ key })),
      })),
};
