import type { CollectorConfig } from '../../collector/config/model';
import { describeProblem } from '../../collector/config/problems';
import type { ReplayOutcome } from '../../collector/service/replay/outcome';
import { counted, unitOf } from '../findings/analysis/finding';
import { MASKED, maskSecrets } from '../findings/analysis/secret-patterns';
import type { ReplayReport } from './contract';

const LONGEST_TEXT = 500;

/** A report goes into a CI job's log, and names, rules and messages may all quote a secret. */
function shown(text: string): string {
  const masked = maskSecrets(text);
  return masked.length > LONGEST_TEXT ? `${masked.slice(0, LONGEST_TEXT).toWellFormed()}…` : masked;
}

/** Why a rule failed may quote the value that it failed on. */
const withoutValues = (message: string): string =>
  shown(message.replace(/(?<= failed: ).*/s, (cause) => cause.replace(/["'`].*["'`]|["'`].*/s, MASKED)));

function notesOf(
  { warnings, substitutions, effective }: CollectorConfig,
  { input, pipelines, processors, messages }: ReplayOutcome,
): string[] {
  const unfed = input.filter(
    ({ signal }) => !pipelines.some((each) => each.signal === signal && each.feeding !== 'connector'),
  );
  const isBypassed = (id: string): boolean => processors.some((each) => each.id === id && each.bypassed);
  // A replay runs no receiver, exporter or extension in any case.
  const standIns = substitutions.filter(
    ({ kind, component }) => kind === 'connector' || (kind === 'processor' && !isBypassed(component)),
  );
  const run = JSON.stringify([effective.processors, effective.connectors]);
  const unresolved = substitutions.filter(({ component }) => component.startsWith('${') && run.includes(component));
  const telling = warnings.filter(({ path }) => !['receivers', 'exporters', 'extensions'].includes(String(path[0])));
  return [
    ...unfed.map(
      (each) => `No pipeline receives ${each.signal}, so ${counted(each.items, unitOf([each]))} went nowhere.`,
    ),
    ...messages.map(withoutValues),
    ...[...standIns, ...unresolved].map(({ component, message }) => shown(`${component}: ${message}`)),
    ...telling.map((warning) => shown(describeProblem(warning))),
  ];
}

export function reportOf(
  config: CollectorConfig,
  outcome: ReplayOutcome,
): Omit<ReplayReport, 'config' | 'sessionId' | 'counts' | 'secrets'> {
  const rules = outcome.rules.map((rule) => ({ ...rule, text: shown(rule.text) }));
  return {
    pipelines: outcome.pipelines,
    processors: outcome.processors.map((processor) => ({
      ...processor,
      reasons: processor.reasons.map(({ reason, items }) => ({ reason: withoutValues(reason), items })),
      droppedNames: processor.droppedNames.map(({ service, name, items }) => ({
        service: shown(service),
        name: shown(name),
        items,
      })),
      fields: processor.fields.map((field) => ({ ...field, path: shown(field.path) })),
    })),
    exporters: outcome.exporters,
    rules,
    unmatchedRules: rules.filter(({ hasEffect }) => !hasEffect),
    notes: [...new Set(notesOf(config, outcome))],
  };
}
