import type { z } from 'zod';
import { defineExtension, type CollectorView, type Extension, type ExtensionContext } from '../../component/contract';
import type { HttpResponse } from '../../component/net/http/service';
import { grpcServer } from '../../component/net/server';
import { StatusBoard } from '../../component/telemetry/status';
import { whileRunning } from '../../component/telemetry/while-running';
import { jsonResponse, pageServer, type Pages } from '../pages';
import { firstVersion, secondVersion } from './config';
import { healthMethods } from './grpc';
import { isServing, reportOn, UnknownPipeline, type Report } from './report';

/** Says whether the pipelines are up. */
export const healthCheckExtension = defineExtension({ type: 'health_check', config: firstVersion, create: readiness });

/** Says how each component is doing. Without `use_v2` it is `health_check`. */
export const healthCheckV2Extension = defineExtension({
  type: 'healthcheckv2',
  config: secondVersion,
  create: (config, context) => (config.use_v2 ? componentHealth(config, context) : readiness(config, context)),
});

function readiness(config: z.output<typeof firstVersion>, context: ExtensionContext): Extension {
  const upSince = new Date();
  const answer = ({ phase }: CollectorView): HttpResponse => {
    const { response_body: own } = config;
    if (phase !== 'running') {
      return own ? { status: 503, body: own.unhealthy } : jsonResponse({ status: 'Server not available' }, 503);
    }
    const uptime = `${(Date.now() - upSince.getTime()) / 1000}s`;
    return own ? { body: own.healthy } : jsonResponse({ status: 'Server available', upSince, uptime });
  };
  return whileRunning(context, (collector, parts) =>
    parts.start(pageServer(context, config, new Map([[config.path, () => answer(collector)]]))),
  );
}

function componentHealth(
  { http, grpc, component_health }: z.output<typeof secondVersion>,
  context: ExtensionContext,
): Extension {
  const startTime = new Date();
  let effective: object | undefined;
  const lifecycle = whileRunning(context, async (collector, parts) => {
    const board = new StatusBoard(collector).keepChecking(parts);
    const report = (pipeline: string): Report | undefined => reportOn(pipeline, board.check(), component_health);
    if (http) {
      const pages: Pages = new Map();
      if (http.status.enabled)
        pages.set(http.status.path, ({ query }) =>
          statusResponse(report(query.get('pipeline') ?? ''), query, startTime),
        );
      if (http.config.enabled) pages.set(http.config.path, () => jsonResponse(effective ?? {}, effective ? 200 : 503));
      await parts.start(pageServer(context, http, pages, { setting: 'http::endpoint' }));
    }
    if (grpc) {
      await parts.start(grpcServer(context, { config: grpc, ...healthMethods(report) }, { setting: 'grpc::endpoint' }));
    }
  });
  return { ...lifecycle, onConfig: (config) => void (effective = config) };
}

function statusResponse(report: Report | undefined, query: URLSearchParams, startTime: Date): HttpResponse {
  if (!report) throw new UnknownPipeline();
  const isVerbose = query.has('verbose') && query.get('verbose') !== 'false';
  const status = !isServing(report) ? 503 : report.healthy ? 200 : 500;
  return jsonResponse(
    { start_time: startTime, ...report, components: isVerbose ? report.components : undefined },
    status,
  );
}
