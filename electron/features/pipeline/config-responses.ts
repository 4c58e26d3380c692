import { stringify } from 'yaml';
import { readManifest } from '../../collector/config/manifests/find';
import type { CollectorConfig } from '../../collector/config/model';
import { ConfigError } from '../../collector/config/problems';
import type { ConfigProblem } from '../../collector/config/problems';
import type { PipelineContext } from './context';
import type { ConfigCheck, ConfigProblemView, ConfigResponse } from './contract';

/** A line of a file that the draft refers to is no line of the draft. */
function problemView({ path, message, source, line, column }: ConfigProblem): ConfigProblemView {
  const place = source === undefined ? { line, column } : { source: [source, line].filter(Boolean).join(':') };
  return { path: path.map(String).join('::'), message, ...place };
}

export function choicesIn(text: string): ConfigCheck['choices'] {
  try {
    return readManifest(text, (position) => position)?.configs.map(({ name, line }) => ({ name, line })) ?? [];
  } catch (error) {
    // The check has it among its errors.
    if (error instanceof ConfigError) return [];
    throw error;
  }
}

export function checkOf({ warnings, effective, substitutions, editable }: CollectorConfig): ConfigCheck {
  return {
    errors: [],
    warnings: warnings.map(problemView),
    effective: stringify(effective, { lineWidth: 0, nullStr: '' }),
    substitutions,
    choices: editable.manifest ? choicesIn(editable.text) : [],
  };
}

export function failedCheck(error: unknown, text: string): ConfigCheck {
  if (!(error instanceof ConfigError)) throw error;
  return {
    errors: error.problems.map(problemView),
    warnings: error.warnings.map(problemView),
    effective: '',
    substitutions: [],
    choices: choicesIn(text),
  };
}

export function runningConfig({ config, collector }: PipelineContext): ConfigResponse {
  const { surroundings } = collector.config;
  return {
    ...checkOf(collector.config),
    simulated: surroundings && {
      pod: { description: surroundings.pod, isEntered: Boolean(config.adjustments.pod) },
      machine: { description: surroundings.machine, isEntered: Boolean(config.adjustments.machine) },
    },
    text: config.text,
    manifest: collector.config.editable.manifest,
    rehearse: config.isRehearsal,
    mustRehearse: config.mustRehearse,
    sources: config.sources,
    isEdited: config.edit !== undefined,
  };
}
