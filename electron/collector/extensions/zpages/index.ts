import { html } from 'hono/html';
import { stringify } from 'yaml';
import { z } from 'zod';
import { defineExtension, type CollectorView, type Reading } from '../../component/contract';
import { httpServerFields } from '../../component/net/server-config';
import { IDENTITY } from '../../component/telemetry/identity';
import { StatusBoard, type ComponentStatus } from '../../component/telemetry/status';
import { whileRunning } from '../../component/telemetry/while-running';
import { jsonResponse, pageServer, type Pages } from '../pages';
import { htmlResponse, table, type Cell, type Markup } from './html';
import { Tracez } from './tracez';

/** Pages that show the collector's insides, for a browser. */
export const zpagesExtension = defineExtension({
  type: 'zpages',
  config: z.strictObject({
    ...httpServerFields('localhost:55679'),
    expvar: z.strictObject({ enabled: z.boolean().default(false) }).prefault({}),
  }),
  create(config, context) {
    let effective = {};
    const lifecycle = whileRunning(context, (collector, parts) => {
      const board = new StatusBoard(collector).keepChecking(parts);
      const tracez = new Tracez();
      parts.defer(collector.probes.intercept(tracez.intercept));
      const gates = (): Markup =>
        table(
          ['Gate'],
          collector.config.featureGates.map((gate) => [gate]),
        );
      const pages: Pages = new Map();
      pages
        .set('/debug/servicez', () => htmlResponse('Service', servicez(collector)))
        .set('/debug/pipelinez', () => htmlResponse('Pipelines', pipelinez(collector.readings(), board.check())))
        .set('/debug/extensionz', () => htmlResponse('Extensions', extensionz(board.check())))
        .set('/debug/featurez', () => htmlResponse('Feature gates that are on', gates()))
        .set('/debug/tracez', ({ query }) => htmlResponse('Spans', tracez.render(query)))
        .set('/debug/configz', () => htmlResponse('Effective config', html`<pre>${stringify(effective)}</pre>`));
      // Go's page has the command line too, which can hold a secret in `--set`.
      if (config.expvar.enabled) pages.set('/debug/expvarz', () => jsonResponse({ memstats: process.memoryUsage() }));
      return parts.start(pageServer(context, config, pages));
    });
    return { ...lifecycle, onConfig: (masked) => void (effective = masked) };
  },
});

function servicez({ phase, endpoints }: CollectorView): Markup[] {
  const facts = {
    Version: IDENTITY['service.version'],
    State: phase,
    Started: new Date(Date.now() - process.uptime() * 1000).toISOString(),
    Runtime: `Node ${process.version}, ${process.platform} ${process.arch}`,
  };
  const ports = endpoints.map(({ component, spec, port, failure }) => [
    component,
    spec.protocol,
    spec.address.host,
    port,
    failure?.message ?? '',
  ]);
  return [
    table(Object.keys(facts), [Object.values(facts)]),
    html`<h2>Endpoints</h2>`,
    table(['Component', 'Protocol', 'Host', 'Port', 'Error'], ports),
  ];
}

function pipelinez(readings: Reading[], statuses: ComponentStatus[]): Markup[] {
  const row = ({ kind, id, pipeline, incoming, passed, refused, delivery, isSwitchedOff }: Reading): Cell[] => {
    const found = statuses.find((each) => each.kind === kind && each.id === id && each.pipeline === pipeline);
    const status = isSwitchedOff ? 'Switched off' : (found?.status ?? '');
    return [
      id,
      kind,
      status,
      incoming,
      delivery?.sent ?? passed,
      refused + (delivery?.failed ?? 0),
      found?.error ?? '',
    ];
  };
  const head = ['Component', 'Kind', 'Status', 'In', 'Out', 'Refused or failed', 'Error'];
  return [...new Set(readings.map(({ pipeline }) => pipeline))].flatMap((pipeline) => [
    html`<h2>${pipeline}</h2>`,
    table(head, readings.filter((each) => each.pipeline === pipeline).map(row)),
  ]);
}

function extensionz(statuses: ComponentStatus[]): Markup {
  const rows = statuses
    .filter(({ kind }) => kind === 'extension')
    .map(({ id, status, error }) => [id, status, error ?? '']);
  return table(['Extension', 'Status', 'Error'], rows);
}
