import { z } from 'zod';
import { asDocument } from '../../../formats/cloudwatch/log-events';
import { toLogEvents } from '../../../formats/cloudwatch/log-records';
import { LOG_PLACEHOLDERS, placeholdersIn } from '../../../formats/cloudwatch/placeholders';
import { MappingNotes } from '../../../formats/mapping-notes';
import { defineExporter } from '../../component/contract';
import { EMF_HEADERS, logEventExporter, logStreamFields } from './log-streams';

const name = z
  .string()
  .min(1)
  .refine(
    (template) => placeholdersIn(template).every((each) => LOG_PLACEHOLDERS.has(each)),
    `has a placeholder that is not one of ${[...LOG_PLACEHOLDERS.keys()].join(', ')}`,
  );

/** Sends logs to Amazon CloudWatch Logs. */
export const awsCloudWatchLogsExporter = defineExporter({
  type: 'awscloudwatchlogs',
  signals: ['logs'],
  config: z.strictObject({
    ...logStreamFields,
    log_group_name: name,
    log_stream_name: name,
    raw_log: z.boolean().default(false),
  }),
  preview: (config, batch) => toLogEvents(batch, config, Date.now(), new MappingNotes()).preview(asDocument),
  create: (config, context) =>
    logEventExporter(
      config,
      context,
      (batch) => toLogEvents(batch, config, Date.now()),
      config.raw_log ? EMF_HEADERS : {},
    ),
});
