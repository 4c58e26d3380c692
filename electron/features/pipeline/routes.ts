import { Hono } from 'hono';
import { z } from 'zod';
import { bodyOf, notFound, traceIdOf, unprocessable } from '../common/requests';
import { configDraft } from './config-routes';
import type { PipelineContext } from './context';
import type {
  OutputResponse,
  PipelinesResponse,
  PreviewResponse,
  PreviewRequest,
  RecentItemsResponse,
} from './contract';
import { itemDiff, journeyOf, pipelineView } from './responses';

const switchProcessor = z.object({ enabled: z.boolean() });
const previewRequest: z.ZodType<PreviewRequest> = z.object({
  draft: configDraft.optional(),
  switch: switchProcessor.extend({ pipeline: z.string(), processor: z.string() }).optional(),
});

function noSuchProcessor(pipeline: string, processor: string): Error {
  return notFound(`No pipeline "${pipeline}" has a processor "${processor}".`);
}

export function pipelineRoutes({ collector, config, switches, activity }: PipelineContext): Hono {
  return new Hono()
    .get('/pipelines', (c) =>
      c.json({
        pipelines: collector.pipelines.map(pipelineView),
        countedSinceMs: collector.countedSinceMs,
        configRevision: config.revision,
      } satisfies PipelinesResponse),
    )
    .put('/pipelines/:pipeline/processors/:processor', async (c) => {
      const { pipeline, processor } = c.req.param();
      const { enabled } = await bodyOf(c, switchProcessor);
      if (!(await collector.switchProcessor(pipeline, processor, enabled))) throw noSuchProcessor(pipeline, processor);
      await switches.save(pipeline, processor, enabled);
      activity.changed();
      return c.json({ enabled });
    })
    .get('/pipelines/:pipeline/processors/:processor/items', (c) => {
      const { pipeline, processor } = c.req.param();
      const stage = collector.findStage(pipeline, processor);
      if (!stage) throw noSuchProcessor(pipeline, processor);
      return c.json({ items: stage.history.recentItems.list().map(itemDiff) } satisfies RecentItemsResponse);
    })
    .get('/pipelines/traces/:traceId', (c) => c.json(journeyOf(traceIdOf(c), collector.pipelines)))
    .get('/pipelines/output/:exporter', (c) =>
      c.json({ lines: collector.output.linesOf(c.req.param('exporter')) } satisfies OutputResponse),
    )
    .post('/pipelines/preview', async (c) => {
      const { draft, switch: choice } = await bodyOf(c, previewRequest);
      const candidate = draft ? await config.load(draft).catch(unprocessable) : collector.config;
      const previews = await collector.preview(candidate, choice).catch(unprocessable);
      const pipelines = previews.map((preview) => ({ ...preview, examples: preview.examples.map(itemDiff) }));
      return c.json({ pipelines } satisfies PreviewResponse);
    });
}
