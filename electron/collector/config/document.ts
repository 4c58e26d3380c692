/** The outline of a config. What lies inside a component's section is left to that component's schema. */
import { z } from 'zod';
import { COLLECTOR_VERSION } from '../component/schema/reading';
import { surroundingsFields } from '../component/schema/surroundings';

export const KINDS = ['receivers', 'processors', 'exporters', 'connectors', 'extensions'] as const;
export type Kind = (typeof KINDS)[number];

export const SINGULAR = {
  receivers: 'receiver',
  processors: 'processor',
  exporters: 'exporter',
  connectors: 'connector',
  extensions: 'extension',
} as const;
export const SLOTS = ['receivers', 'processors', 'exporters'] as const;

/** Other lists can be written as text with commas. In the Collector, these cannot. */
export const ids = z
  .unknown()
  .refine((list) => typeof list !== 'string', 'must be a list, such as [otlp]')
  .pipe(z.array(z.string()))
  .default(() => []);
export const sections = z.record(z.string(), z.unknown()).default(() => ({}));
const pipeline = z.strictObject({ receivers: ids, processors: ids, exporters: ids });

/** YAML reads a bare 0.160 as the number 0.16, so only text will do. */
const collectorVersion = z
  .unknown()
  .refine((raw) => typeof raw === 'string' && COLLECTOR_VERSION.test(raw), 'must be a version such as 0.158.0')
  .pipe(z.string());

export const documentSchema = z.strictObject({
  receivers: sections,
  processors: sections,
  exporters: sections,
  connectors: sections,
  extensions: sections,
  service: z
    .strictObject({
      extensions: ids,
      pipelines: z.record(z.string(), pipeline).prefault({}),
      telemetry: z.unknown().optional(),
    })
    .prefault({}),
  spanlight: z
    .strictObject({
      switched_off: ids,
      feed_from_otlp: ids,
      ...surroundingsFields,
      collector_version: collectorVersion.optional(),
    })
    .prefault({}),
  // Expanded and gone by now. It is here so that a misspelling of it gets its hint.
  templates: z.never().optional(),
});

export type ConfigDocument = z.output<typeof documentSchema>;

const COMPONENT_ID = /^([a-zA-Z]\w{0,62})(?:\/[^\s\p{Z}\p{C}\p{S}]{1,1024})?$/u;

/** The `type` of `type` or `type/name`. Nothing, if the id has neither form. */
export function typeOf(id: string): string | undefined {
  return COMPONENT_ID.exec(id)?.[1];
}

/** The ids that `service` puts to use as components of this kind. */
export function listedIds({ service }: ConfigDocument, kind: Kind): string[] {
  if (kind === 'extensions') return service.extensions;
  return Object.values(service.pipelines).flatMap((lists) =>
    kind === 'connectors' ? [...lists.receivers, ...lists.exporters] : lists[kind],
  );
}
