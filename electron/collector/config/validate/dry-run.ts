import { pino } from 'pino';
import { messageOf } from '../../../shared/errors';
import type { Definition, ListeningContext } from '../../component/contract';
import type { Kind } from '../document';
import type { CollectorConfig, Configured } from '../model';
import type { ConfigProblem, Findings } from '../problems';

function notRunning(): never {
  throw new Error('the component is not running');
}

/** Some mistakes show only once a component knows its signal. This creates each, starts none, and notes what they say. */
export function dryRun(
  { pipelines, extensions }: Pick<CollectorConfig, 'pipelines' | 'extensions'>,
  findings: Findings,
): void {
  function attempt<Context>(
    kind: Kind,
    { id, definition, config }: Configured<Definition<Context, unknown>>,
    contextOf: (base: ListeningContext) => Context,
  ): void {
    if (config === undefined) return;
    const note = (list: ConfigProblem[], message: string): void => void list.push({ path: [kind, id], message });
    const write = (line: string): void => note(findings.warnings, (JSON.parse(line) as { msg: string }).msg);
    try {
      const logger = pino({ level: 'warn' }, { write });
      definition.create(config, contextOf({ id, logger, extension: notRunning, listen: notRunning }));
    } catch (error) {
      note(findings.errors, messageOf(error));
    }
  }

  for (const extension of extensions) attempt('extensions', extension, (base) => ({ ...base, dataDir: '' }));
  for (const receiver of new Set(pipelines.flatMap((each) => each.receivers))) {
    const signals = new Set(pipelines.filter((each) => each.receivers.includes(receiver)).map((each) => each.signal));
    attempt('receivers', receiver, (base) => ({
      ...base,
      signals,
      next: notRunning,
      reportRefusal: notRunning,
      reportScrape: notRunning,
    }));
  }
  for (const exporter of new Set(pipelines.flatMap((each) => each.exporters))) {
    const signals = [
      ...new Set(pipelines.filter((each) => each.exporters.includes(exporter)).map((each) => each.signal)),
    ];
    attempt('exporters', exporter, (base) => ({ ...base, signals, viewerSink: notRunning, showOutput: notRunning }));
  }
  for (const { id: pipeline, signal, processors, toConnectors } of pipelines) {
    for (const processor of processors.filter(({ definition }) => definition.signals.includes(signal))) {
      attempt('processors', processor, (base) => ({
        ...base,
        pipeline,
        signal,
        emit: notRunning,
        explain: notRunning,
      }));
    }
    for (const connector of toConnectors) {
      for (const to of connector.definition.joins[signal] ?? []) {
        const fed = pipelines.filter((each) => each.signal === to && each.fromConnectors.includes(connector));
        const ends = { from: signal, to, pipelines: fed.map(({ id }) => id) };
        if (fed.length > 0) attempt('connectors', connector, (base) => ({ ...base, ...ends, emit: notRunning }));
      }
    }
  }
}
