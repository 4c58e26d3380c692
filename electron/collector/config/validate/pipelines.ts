import { SIGNALS } from '../../../otlp/model';
import type { Signal } from '../../../otlp/model';
import { didYouMean } from '../../../shared/suggest';
import { SLOTS, typeOf } from '../document';
import type { ConfigDocument, Kind } from '../document';
import type { Configured, PipelineConfig } from '../model';
import type { ConfigPath, ConfigProblem } from '../problems';
import { TEMPLATE_TYPE } from '../resolve/templates';
import type { Declared } from './component-loader';

type Slot = (typeof SLOTS)[number];

export function undeclared(id: string, kinds: Kind[], document: ConfigDocument): string {
  const candidates = kinds.flatMap((kind) => Object.keys(document[kind]));
  return `"${id}" is not declared under ${kinds[0]}${didYouMean(id, candidates)}`;
}

/** Looks up the components that each pipeline lists. */
export function wirePipelines(document: ConfigDocument, declared: Declared, errors: ConfigProblem[]): PipelineConfig[] {
  const fail = (path: ConfigPath, message: string): void => {
    errors.push({ path: ['service', 'pipelines', ...path], message });
  };
  return Object.entries(document.service.pipelines).flatMap(([id, lists]) => {
    const signal = SIGNALS.find((name) => name === typeOf(id));
    if (signal === undefined) {
      fail([id], `a pipeline's id is traces, metrics or logs, with an optional /name${didYouMean(id, SIGNALS)}`);
      return [];
    }
    const pick = <D>(slot: Slot, from: Map<string, Configured<D>>): Configured<D>[] =>
      [...new Set(lists[slot])].flatMap((name) => from.get(name) ?? []);

    for (const slot of SLOTS) {
      if (lists[slot].length === 0 && slot !== 'processors') fail([id, slot], 'needs at least one entry');
      for (const [index, name] of lists[slot].entries()) {
        const isRepeat = slot === 'processors' && lists[slot].indexOf(name) < index;
        const fault = isRepeat ? `"${name}" is listed twice` : faultOf(name, slot, signal);
        if (fault !== undefined) fail([id, slot, index], fault);
      }
    }
    return {
      id,
      signal,
      receivers: pick('receivers', declared.receivers),
      fromConnectors: pick('receivers', declared.connectors),
      processors: pick('processors', declared.processors),
      exporters: pick('exporters', declared.exporters),
      toConnectors: pick('exporters', declared.connectors),
    };
  });

  function faultOf(name: string, slot: Slot, signal: Signal): string | undefined {
    if (slot !== 'receivers' && typeOf(name) === TEMPLATE_TYPE)
      return `"${name}" is a template, which can only be a receiver`;
    const kinds: Kind[] = slot === 'processors' ? [slot] : [slot, 'connectors'];
    if (!kinds.some((kind) => Object.hasOwn(document[kind], name))) return undeclared(name, kinds, document);
    const lacksSignal = declared[slot].get(name)?.definition.signals.includes(signal) === false;
    if (lacksSignal) return `"${name}" does not handle ${signal}`;
    const exporter = slot === 'exporters' ? declared.exporters.get(name) : undefined;
    const objection =
      exporter?.config === undefined ? undefined : exporter.definition.objectionTo?.(signal, exporter.config);
    return objection && `"${name}" ${objection}`;
  }
}
