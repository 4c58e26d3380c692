/** How connectors join pipelines to each other. */
import type { ConnectorDefinition } from '../../component/contract';
import type { Configured, PipelineConfig } from '../model';
import type { ConfigProblem } from '../problems';
import { STAND_INS } from '../rehearsal/stand-ins';

interface Link {
  from: PipelineConfig;
  connector: string;
  to: PipelineConfig;
}

function linksBetween(pipelines: PipelineConfig[]): Link[] {
  return pipelines.flatMap((from) =>
    from.toConnectors.flatMap(({ id, definition }) =>
      pipelines
        .filter((to) => to.fromConnectors.some((each) => each.id === id))
        .filter((to) => definition.joins[from.signal]?.includes(to.signal))
        .map((to) => ({ from, connector: id, to })),
    ),
  );
}

function describeJoins({ definition }: Configured<ConnectorDefinition>): string {
  return Object.entries(definition.joins)
    .map(([from, to]) => `${from} to ${to.join(' or ')}`)
    .join(', ');
}

function looseEnds(pipelines: PipelineConfig[], links: Link[], excused: string[]): ConfigProblem[] {
  const ends = [
    { end: 'from', listed: 'toConnectors', slot: 'exporters', other: 'fromConnectors', otherSlot: 'receivers' },
    { end: 'to', listed: 'fromConnectors', slot: 'receivers', other: 'toConnectors', otherSlot: 'exporters' },
  ] as const;
  return pipelines.flatMap((pipeline) =>
    ends.flatMap(({ end, listed, slot, other, otherSlot }) =>
      pipeline[listed]
        .filter(({ id }) => !excused.includes(id))
        .filter(({ id }) => !links.some((link) => link[end] === pipeline && link.connector === id))
        .flatMap((connector) => {
          const hasOtherEnd = pipelines.some((each) => each[other].some(({ id }) => id === connector.id));
          // Which signals the real connector joins is not known.
          if (hasOtherEnd && connector.definition === STAND_INS.connectors.definition) return [];
          const fault = hasOtherEnd
            ? `cannot join this pipeline to any on its other side: it takes ${describeJoins(connector)}`
            : `is wired on one side only: no pipeline lists it under ${otherSlot}`;
          return {
            path: ['service', 'pipelines', pipeline.id, slot],
            message: `the connector "${connector.id}" ${fault}`,
          };
        }),
    ),
  );
}

/**
 * Puts each pipeline before those that it feeds, and otherwise keeps their order. Reports cycles, and loose ends of
 * any connector but those `excused`.
 */
export function sortUpstreamFirst(
  pipelines: PipelineConfig[],
  excused: string[],
  errors: ConfigProblem[],
): PipelineConfig[] {
  const links = linksBetween(pipelines);
  errors.push(...looseEnds(pipelines, links, excused));

  const sorted = new Set<PipelineConfig>();
  // `trail` leads downstream from the pipeline, back to where the search began.
  const place = (pipeline: PipelineConfig, trail: Link[]): void => {
    if (sorted.has(pipeline)) return;
    const closing = trail.findIndex(({ to }) => to === pipeline);
    if (closing >= 0) {
      const steps = trail.slice(0, closing + 1).flatMap(({ connector, to }) => [connector, to.id]);
      const message = `connectors form a cycle: ${[pipeline.id, ...steps].join(' → ')}`;
      errors.push({ path: ['service', 'pipelines', pipeline.id], message });
      return;
    }
    for (const link of links) if (link.to === pipeline) place(link.from, [link, ...trail]);
    sorted.add(pipeline);
  };
  for (const pipeline of pipelines) place(pipeline, []);
  return [...sorted];
}
