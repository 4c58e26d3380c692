import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { CLOUDWATCH_UNITS, EmfWriter } from '../../../formats/cloudwatch/emf';
import { MAX_DIMENSIONS, ROLLUPS } from '../../../formats/cloudwatch/emf/dimensions';
import { asDocument } from '../../../formats/cloudwatch/log-events';
import { MappingNotes } from '../../../formats/mapping-notes';
import { filterItems } from '../../../otlp/batch';
import type { Batch, Metric, ResourceGroup } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { regex } from '../../component/matching/regex';
import { scalarText } from '../../component/schema/scalar-text';
import { writeOutput } from '../../component/output';
import { promoter, promotion } from '../resource-labels';
import { EMF_HEADERS, logEventExporter, logStreamFields } from './log-streams';

const names = z.array(z.string());

const declaration = z.strictObject({
  dimensions: z.array(names.max(MAX_DIMENSIONS)).default([]),
  metric_name_selectors: z.array(regex).min(1),
  label_matchers: z
    .array(z.strictObject({ label_names: names.min(1), separator: z.string().default(';'), regex }))
    .default([]),
});

const descriptor = z.strictObject({
  metric_name: z.string().min(1),
  unit: z
    .string()
    .refine(
      (unit) => CLOUDWATCH_UNITS.includes(unit),
      'is not one of CloudWatch’s units, such as Count or Bytes/Second',
    ),
  overwrite: z.boolean().default(false),
});

const emfConfig = z.strictObject({
  ...logStreamFields,
  namespace: z.string().default(''),
  log_group_name: z.string().default(''),
  log_stream_name: z.string().default(''),
  dimension_rollup_option: z.enum(ROLLUPS).default('ZeroAndSingleDimensionRollup'),
  metric_declarations: z.array(declaration).default([]),
  metric_descriptors: z.array(descriptor).default([]),
  resource_to_telemetry_conversion: promotion,
  parse_json_encoded_attr_values: names.default([]),
  retain_initial_value_of_delta_metric: z.boolean().default(false),
  eks_fargate_container_insights_enabled: z.boolean().default(false),
  disable_metric_extraction: z.boolean().default(false),
  detailed_metrics: z.boolean().default(false),
  version: scalarText.pipe(z.enum(['0', '1'])).default('1'),
  output_destination: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['cloudwatch', 'stdout']))
    .default('cloudwatch'),
});

const metricsIn = (batch: Batch): ResourceGroup<Metric>[] => (batch.signal === 'metrics' ? batch.resources : []);

function writerFor(config: z.output<typeof emfConfig>, streamId: string): EmfWriter {
  return new EmfWriter({
    ...config,
    log_stream_name: config.log_stream_name || `otel-stream-${streamId}`,
    promotes: promoter(config.resource_to_telemetry_conversion),
  });
}

/** Sends metrics to Amazon CloudWatch, as log events in its embedded metric format. */
export const awsEmfExporter = defineExporter({
  type: 'awsemf',
  signals: ['metrics'],
  config: emfConfig,
  preview(config, batch, earlier = []) {
    const writer = writerFor(config, '<random id>');
    const own = new Set(
      metricsIn(batch).flatMap(({ scopes }) => scopes.flatMap(({ items }) => items.map(({ name }) => name))),
    );
    writer.write(
      filterItems(earlier.flatMap(metricsIn), ({ name }) => own.has(name)),
      Date.now(),
    );
    return writer
      .write(metricsIn(batch), Date.now(), new MappingNotes())
      .preview((event) =>
        config.output_destination === 'stdout'
          ? { destination: 'Standard output', text: event.message }
          : asDocument(event),
      );
  },
  create(config, context) {
    const writer = writerFor(config, randomUUID());
    const toEvents = (batch: Batch): ReturnType<EmfWriter['write']> => writer.write(metricsIn(batch), Date.now());
    if (config.output_destination === 'cloudwatch') {
      // Growth is worked out as a batch leaves the queue, so batches leave in order.
      const sending_queue = { ...config.sending_queue, num_consumers: 1 };
      return logEventExporter({ ...config, sending_queue }, context, toEvents, EMF_HEADERS);
    }
    return {
      export(batch) {
        const { records, dropped } = toEvents(batch);
        if (dropped.size > 0)
          context.logger.warn(`Dropped ${dropped.size} item(s): ${[...new Set(dropped.values())].join('; ')}`);
        return writeOutput(
          ['stdout'],
          records.map(({ message }) => message),
        );
      },
    };
  },
});
