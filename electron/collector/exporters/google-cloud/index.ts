import { status } from '@grpc/grpc-js';
import QuickLRU from 'quick-lru';
import { z } from 'zod';
import { toLogEntries } from '../../../formats/google-cloud/logs';
import { toTimeSeries, type MetricHistory } from '../../../formats/google-cloud/metrics';
import { CALLS, encodeRequest, type GoogleMapping, type GoogleRecord } from '../../../formats/google-cloud/requests';
import { toCloudSpans } from '../../../formats/google-cloud/spans';
import { StartTimes } from '../../../formats/google-cloud/start-times';
import { MappingNotes } from '../../../formats/mapping-notes';
import { RetryableError } from '../../../otlp/errors';
import { SIGNALS, type Batch, type Signal } from '../../../otlp/model';
import { VERSION } from '../../../shared/version';
import { defineExporter } from '../../component/contract';
import type { ClientAuthenticator } from '../../component/net/auth';
import { CLOUD_PLATFORM_SCOPE, GoogleCredentials } from '../../component/net/google-credentials';
import { CallRefused, GrpcClient, grpcClientFields } from '../../component/net/grpc/client';
import { sendingExporter } from '../../component/sending';
import { sendRecords } from '../../component/sending/records';
import { googleCloudConfig, type GoogleCloudConfig } from './config';
import { partialErrors } from './partial-errors';

const SERVICES = {
  traces: { section: 'trace', host: 'cloudtrace', limits: { records: 25_000, bytes: 4_000_000 } },
  logs: { section: 'log', host: 'logging', limits: { records: Infinity, bytes: 9_500_000 } },
  metrics: { section: 'metric', host: 'monitoring', limits: { records: 200, bytes: Infinity } },
} as const;

/** A preview looks up no credentials, and so can't know the project that comes with them. */
const UNKNOWN_PROJECT = 'PROJECT-OF-THE-CREDENTIALS';

function toRecords(
  batch: Batch,
  config: GoogleCloudConfig,
  project: string,
  history: MetricHistory,
  notes?: MappingNotes,
): GoogleMapping {
  if (batch.signal === 'traces') return toCloudSpans(batch.resources, project, config.trace, notes);
  if (batch.signal === 'logs') return toLogEntries(batch.resources, project, config.log, notes);
  return toTimeSeries(batch.resources, project, config.metric, history, notes);
}

function clientConfig(config: GoogleCloudConfig, signal: Signal): ConstructorParameters<typeof GrpcClient>[0] {
  const { section, host } = SERVICES[signal];
  const { endpoint, use_insecure, universe_domain, compression } = config[section];
  const insecure = use_insecure && endpoint !== undefined;
  return z.object(grpcClientFields).parse({
    endpoint: endpoint ?? `${host}.${universe_domain || 'googleapis.com'}:443`,
    compression,
    tls: { insecure },
    user_agent: config.user_agent.replaceAll('{{version}}', VERSION) || undefined,
    auth: config.authenticator && !insecure ? { authenticator: config.authenticator } : undefined,
  });
}

function headersFor({ method, project }: GoogleRecord, isProjectBilled: boolean): Record<string, string> {
  return {
    ...(method !== 'WriteLogEntries' && {
      'x-goog-request-params': `name=${encodeURIComponent(`projects/${project}`)}`,
    }),
    ...(isProjectBilled && { 'x-goog-user-project': project }),
  };
}

/** Sends to Cloud Trace, Cloud Logging and Cloud Monitoring. */
export const googleCloudExporter = defineExporter({
  type: 'googlecloud',
  signals: SIGNALS,
  config: googleCloudConfig,
  preview(config, batch, earlier = []) {
    const project = config.project || UNKNOWN_PROJECT;
    const history = { startTimes: new StartTimes(), described: new Set<string>() };
    for (const each of earlier) if (each.signal === 'metrics') toRecords(each, config, project, history);
    return toRecords(batch, config, project, history, new MappingNotes()).preview((record) => ({
      destination: `${record.method}, project ${record.project}`,
      text: JSON.stringify(record.json),
    }));
  },
  create(config, context) {
    const google = new GoogleCredentials({ ...config, scopes: [CLOUD_PLATFORM_SCOPE] });
    const history = { startTimes: new StartTimes(), described: new QuickLRU<string, true>({ maxSize: 50_000 }) };
    const clientFor = (signal: Signal): GrpcClient => new GrpcClient(clientConfig(config, signal), context);
    const clients = { traces: clientFor('traces'), logs: clientFor('logs'), metrics: clientFor('metrics') };
    const login: ClientAuthenticator = {
      async credentials({ headers }) {
        // With destination_project_quota, the request already names the project to bill.
        return Object.fromEntries(Object.entries(await google.headers()).filter(([name]) => !(name in headers)));
      },
    };
    let defaultProject = config.project;

    return sendingExporter(config, context, {
      address: (signal) => clientConfig(config, signal).endpoint,
      async start() {
        defaultProject = await google.project();
        for (const signal of SIGNALS) {
          const { insecure } = clientConfig(config, signal).tls;
          await clients[signal].start(insecure ? undefined : login);
        }
      },
      shutdown: () => Object.values(clients).forEach((client) => client.shutdown()),
      send: sendRecords<GoogleRecord>({
        map: (outgoing) => toRecords(outgoing.batch(), config, defaultProject, history),
        limits: (signal) => SERVICES[signal].limits,
        async post(records, outgoing, abort) {
          const [{ method, project, group }] = records;
          const client = clients[outgoing.signal];
          const path = `${CALLS[method].service}/${method}`;
          const headers = headersFor(records[0], config.destination_project_quota);
          try {
            await client.call(path, encodeRequest(method, project, records), abort, outgoing.client, headers);
          } catch (error) {
            if (!(error instanceof CallRefused)) throw error;
            const failures = partialErrors(error, records, (text) => client.quote(text));
            if (failures) return failures;
            const mayPass = error.code === status.RESOURCE_EXHAUSTED || error.code === status.INTERNAL;
            if (method !== 'CreateMetricDescriptor') throw mayPass ? new RetryableError(error.message, 0) : error;
            // The points may be taken all the same.
            context.logger.warn(`A metric's descriptor was refused: ${error.message}`);
          }
          if (method === 'CreateMetricDescriptor') history.described.set(group, true);
          return undefined;
        },
      }),
    });
  },
});
