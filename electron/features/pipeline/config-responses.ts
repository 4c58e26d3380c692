import { stringify } from 'yaml';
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

export function checkOf({ warnings, effective, substitutions }: CollectorConfig): ConfigCheck {
  return {
    errors: [],
    warnings: warnings.map(problemView),
    effective: stringify(effective, { lineWidth: 0, nullStr: '' }),
    substitutions,
  };
}

export function failedCheck(error: unknown): ConfigCheck {
  if (!(error instanceof ConfigError)) throw error;
  return {
    errors: error.problems.map(problemView),
    warnings: error.warnings.map(problemView),
    effective: '',
    substitutions: [],
  };
}

export function runningConfig({ config, collector }: PipelineContext): ConfigResponse {
  return {
    ...checkOf(collector.config),
    text: config.text,
    rehearse: config.isRehearsal,
    mustRehearse: config.mustRehearse,
    sources: config.sources,
    isEdited: config.edit !== undefined,
  };
}
