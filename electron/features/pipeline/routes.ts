import type { Hono } from 'hono';
import { previewExports } from '../../collector/service/inspection/vendor-preview';
import { databaseFor, notFound, unprocessable } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { checkOf, failedCheck, runningConfig } from './config-responses';
import type { PipelineContext } from './context';
import { PIPELINE_ROUTES } from './contract';
import type { ConfigDraft, ConfigResponse } from './contract';
import { itemDiff, journeyOf, pipelineView } from './responses';

function noSuchProcessor(pipeline: string, processor: string): Error {
  return notFound(`No pipeline "${pipeline}" has a processor "${processor}".`);
}

export function pipelineRoutes(context: PipelineContext): Hono {
  const { collector, config, switches, activity } = context;

  async function run(draft: ConfigDraft | undefined): Promise<ConfigResponse> {
    await config.apply(draft).catch(unprocessable);
    return runningConfig(context);
  }

  return serveRoutes(PIPELINE_ROUTES, {
    'GET /api/pipelines': () => ({
      pipelines: collector.pipelines.map(pipelineView),
      countedSinceMs: collector.countedSinceMs,
      configRevision: config.revision,
    }),
    async 'PUT /api/pipelines/{pipeline}/processors/{processor}'({ params, body: { enabled } }) {
      const { pipeline, processor } = params;
      if (!(await collector.switchProcessor(pipeline, processor, enabled))) throw noSuchProcessor(pipeline, processor);
      await switches.save(pipeline, processor, enabled);
      activity.changed();
      return { enabled };
    },
    'GET /api/pipelines/{pipeline}/processors/{processor}/items'({ params: { pipeline, processor } }) {
      const stage = collector.findStage(pipeline, processor);
      if (!stage) throw noSuchProcessor(pipeline, processor);
      return { items: stage.history.recentItems.list().map(itemDiff) };
    },
    'GET /api/pipelines/{pipeline}/exporters/{exporter}/items'({ params }) {
      const pipeline = collector.pipelines.find(({ id }) => id === params.pipeline);
      const exporter = pipeline?.config.exporters.find(({ id }) => id === params.exporter);
      if (!pipeline || !exporter?.definition.preview) {
        throw notFound(`No pipeline "${params.pipeline}" has an exporter "${params.exporter}" with a preview.`);
      }
      return { items: previewExports(exporter, pipeline.recentExports()) };
    },
    'GET /api/pipelines/traces/{traceId}': ({ params }) => journeyOf(params.traceId, collector.pipelines),
    'GET /api/pipelines/output/{exporter}': ({ params }) => ({ lines: collector.output.linesOf(params.exporter) }),
    async 'POST /api/pipelines/preview'({ body }) {
      const candidate = body.draft ? await config.load(body.draft).catch(unprocessable) : collector.config;
      const previews = await collector.preview(candidate, body.switch).catch(unprocessable);
      return { pipelines: previews.map((preview) => ({ ...preview, examples: preview.examples.map(itemDiff) })) };
    },
    'GET /api/config': () => runningConfig(context),
    'POST /api/config/check': ({ body }) =>
      config.load(body).then(checkOf, (error: unknown) => failedCheck(error, body.text)),
    'POST /api/config/completions': async ({ params, body }) =>
      (await import('./editing')).completionsAt(body, await databaseFor(context, params)),
    'POST /api/config/effect': async ({ params, body }) =>
      (await import('./editing')).effectAt(context, body, await databaseFor(context, params)),
    'PUT /api/config': ({ body }) => run(body),
    async 'PUT /api/config/rehearsal'({ body }) {
      await config.adjust(body).catch(unprocessable);
      return runningConfig(context);
    },
    'DELETE /api/config': () => run(undefined),
  });
}
