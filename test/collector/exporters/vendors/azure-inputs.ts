/** Telemetry that the Collector's mapping and Azure's own JavaScript exporter mostly read alike. */
import { batch, log, MS, span, spanId, START } from '../../../support/telemetry';
import { BUCKETS, event, ids, link, metric, point } from './inputs';

const RESOURCE = { 'service.name': 'cart', 'service.namespace': 'shop', 'service.instance.id': 'c-1' };
const SCOPE = { name: 'shop.http' };
const FAILURE = { 'exception.type': 'TypeError', 'exception.message': 'no cart', 'exception.stacktrace': 'at pay' };
const child = (n: number, fields) =>
  span({ ...ids(n), parentSpanId: spanId(1), endTime: START + 1250n * MS, ...fields });

export const AZURE_INPUTS = [
  batch(
    'traces',
    [
      span({
        ...ids(1),
        name: 'GET',
        kind: 2,
        statusCode: 2,
        attrs: {
          'http.request.method': 'GET',
          'http.route': '/cart/:id',
          'http.response.status_code': 500n,
          'url.full': 'https://shop.example/cart/7?all=1',
          'enduser.id': 'u1',
          basket: 'large',
        },
        events: [event('exception', FAILURE), event('retry', { why: 'busy' })],
        links: [link(9)],
      }),
      child(2, {
        name: 'POST',
        kind: 3,
        attrs: {
          'http.request.method': 'POST',
          'http.response.status_code': 201n,
          'url.full': 'http://pay.example:81/',
        },
      }),
      child(3, { name: 'SELECT', kind: 3, attrs: { 'db.system.name': 'postgresql', 'db.query.text': 'SELECT 1' } }),
      child(4, { name: 'total', kind: 1 }),
    ],
    RESOURCE,
    SCOPE,
  ),
  batch(
    'logs',
    [
      log({ ...ids(1), body: 'Low stock', severityNumber: 13, attrs: { item: 'tea' } }),
      log({ ...ids(1), severityNumber: 17, attrs: FAILURE }),
      log({ ...ids(1), attrs: { 'microsoft.custom_event.name': 'paid', plan: 'gold' } }),
    ],
    RESOURCE,
    SCOPE,
  ),
  batch(
    'metrics',
    [metric('depth', 'gauge', [point({ value: 3n }, { queue: 'a' })]), metric('wait', 'histogram', [point(BUCKETS)])],
    RESOURCE,
    SCOPE,
  ),
];
