import type { Hono } from 'hono';
import { demoRoutes } from './demo/routes';
import { listeningRoutes } from './listening/routes';
import { pipelineRoutes } from './pipeline/routes';
import { replayRoutes } from './replay/routes';
import type { EngineContext } from './status/context';
import { statusRoutes } from './status/routes';

/** Those that need a running engine. They are listed apart, so that reading a folder does not load the collector. */
export const engineRoutes: ((context: EngineContext) => Hono)[] = [
  statusRoutes,
  pipelineRoutes,
  listeningRoutes,
  replayRoutes,
  demoRoutes,
];
