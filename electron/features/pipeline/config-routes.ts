import { Hono } from 'hono';
import { stringify } from 'yaml';
import { z } from 'zod';
import type { CollectorConfig } from '../../collector/config/model';
import { ConfigError } from '../../collector/config/problems';
import type { ConfigProblem } from '../../collector/config/problems';
import { bodyOf, unprocessable } from '../common/requests';
import { MAX_CONFIG_LENGTH } from './analysis/limits';
import type { ConfigResponse, ConfigCheck, ConfigDraft, ConfigProblemView } from './config-contract';
import type { PipelineContext } from './context';

export const configDraft: z.ZodType<ConfigDraft> = z.object({
  text: z.string().max(MAX_CONFIG_LENGTH),
  rehearse: z.boolean().default(false),
});

/** A line of a file that the draft refers to is no line of the draft. */
function problemView({ path, message, source, line, column }: ConfigProblem): ConfigProblemView {
  const place = source === undefined ? { line, column } : { source: [source, line].filter(Boolean).join(':') };
  return { path: path.map(String).join('::'), message, ...place };
}

function checkOf({ warnings, effective, substitutions }: CollectorConfig): ConfigCheck {
  return {
    errors: [],
    warnings: warnings.map(problemView),
    effective: stringify(effective, { lineWidth: 0, nullStr: '' }),
    substitutions,
  };
}

function failedCheck(error: unknown): ConfigCheck {
  if (!(error instanceof ConfigError)) throw error;
  return {
    errors: error.problems.map(problemView),
    warnings: error.warnings.map(problemView),
    effective: '',
    substitutions: [],
  };
}

export function configRoutes({ config, collector }: PipelineContext): Hono {
  const running = (): ConfigResponse => ({
    ...checkOf(collector.config),
    text: config.text,
    rehearse: config.isRehearsal,
    mustRehearse: config.mustRehearse,
    sources: config.sources,
    isEdited: config.edit !== undefined,
  });
  return new Hono()
    .get('/config', (c) => c.json(running()))
    .post('/config/check', async (c) =>
      c.json(await config.load(await bodyOf(c, configDraft)).then(checkOf, failedCheck)),
    )
    .put('/config', async (c) => {
      await config.apply(await bodyOf(c, configDraft)).catch(unprocessable);
      return c.json(running());
    })
    .delete('/config', async (c) => {
      await config.apply(undefined).catch(unprocessable);
      return c.json(running());
    });
}
