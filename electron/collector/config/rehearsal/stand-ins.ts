/** What runs in place of a component that a rehearsal must not, or cannot, run. The pipeline counts its items. */
import { z } from 'zod';
import { cloneBatch } from '../../../otlp/clone';
import { SIGNALS } from '../../../otlp/model';
import type { ExporterDefinition } from '../../component/contract';
import type { Kind } from '../document';
import type { DefinitionOf } from '../registries';

const common = { type: 'stand-in', config: z.unknown() };

export const STAND_INS: { [K in Kind]: { definition: DefinitionOf<K>; effect: string } } = {
  receivers: {
    definition: { ...common, signals: SIGNALS, create: () => ({}) },
    effect: 'Receives nothing',
  },
  processors: {
    definition: { ...common, signals: SIGNALS, create: () => ({ process: (batch) => batch }) },
    effect: 'Bypassed',
  },
  exporters: {
    definition: { ...common, signals: SIGNALS, create: () => ({ export() {} }) },
    effect: 'Only counts what it is given',
  },
  connectors: {
    definition: {
      ...common,
      joins: { traces: ['traces'], metrics: ['metrics'], logs: ['logs'] },
      create: (_config, context) => ({ consume: (batch) => context.emit(cloneBatch(batch)) }),
    },
    effect: 'Passes data on to pipelines of the same signal only',
  },
  extensions: {
    definition: { ...common, create: () => ({}) },
    effect: 'Does nothing',
  },
};

/** Lends a stand-in an exporter's preview. A stand-in takes any signal, so that a rehearsal opens all the same. */
export function previewOnly(exporter: ExporterDefinition): Pick<ExporterDefinition, 'preview'> {
  return {
    preview(config, batch, earlier) {
      const preview = exporter.signals.includes(batch.signal) && exporter.preview?.(config, batch, earlier);
      if (!preview) throw new Error(`the ${exporter.type} exporter takes no ${batch.signal}`);
      return preview;
    },
  };
}
