import type {
  ConnectorDefinition,
  ExporterDefinition,
  ExtensionDefinition,
  ProcessorDefinition,
  ReceiverDefinition,
  Registry,
} from '../component/contract';
import { connectors } from '../connectors/registry';
import { exporters } from '../exporters/registry';
import { extensions } from '../extensions/registry';
import { processors } from '../processors/registry';
import { receivers } from '../receivers/registry';
import type { Kind } from './document';

interface Definitions {
  receivers: ReceiverDefinition;
  processors: ProcessorDefinition;
  exporters: ExporterDefinition;
  connectors: ConnectorDefinition;
  extensions: ExtensionDefinition;
}

export type DefinitionOf<K extends Kind> = Definitions[K];

export const REGISTRIES: { [K in Kind]: Registry<DefinitionOf<K>> } = {
  receivers,
  processors,
  exporters,
  connectors,
  extensions,
};

export async function loadDefinition<K extends Kind>(kind: K, type: string): Promise<DefinitionOf<K> | undefined> {
  const registry: Registry<DefinitionOf<K>> = REGISTRIES[kind];
  return Object.hasOwn(registry, type) ? registry[type]?.() : undefined;
}
