import type { MetricType, Value } from '../../../otlp/model';
import type { Service } from './services';

export interface Instrument {
  type: Exclude<MetricType, 'empty'>;
  unit: string;
  description: string;
  /** For a sum that can also go down. */
  isUpDown?: true;
}

export const INSTRUMENTS = {
  'http.server.request.duration': { type: 'histogram', unit: 's', description: 'Time taken to answer HTTP requests' },
  'rpc.server.call.duration': { type: 'histogram', unit: 's', description: 'Time taken to answer gRPC calls' },
  'db.client.operation.duration': { type: 'exponentialHistogram', unit: 's', description: 'Time taken by queries' },
  'process.cpu.utilization': { type: 'gauge', unit: '1', description: 'Share of the CPU that the process uses' },
  'process.memory.usage': { type: 'sum', isUpDown: true, unit: 'By', description: 'Physical memory in use' },
  'shop.orders': { type: 'sum', unit: '{order}', description: 'Checkouts, by how they ended' },
  'shop.cache.lookups': { type: 'sum', unit: '{lookup}', description: 'Reads of the product cache' },
  'shop.queue.delay': { type: 'gauge', unit: 's', description: 'How long the last order waited in the queue' },
  'shop.payment.amount': { type: 'summary', unit: '{EUR}', description: 'Size of the payments taken' },
} satisfies Record<string, Instrument>;

export type InstrumentName = keyof typeof INSTRUMENTS;
export type Fields = Record<string, Value>;

export interface Measurement {
  name: InstrumentName;
  service: Service;
  attributes: Fields;
  value: number | bigint;
  time: bigint;
  /** The span that it was taken in, which makes it a candidate exemplar. */
  span?: { traceId: string; spanId: string };
}
