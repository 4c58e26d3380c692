import { toAttributes } from '../../../otlp/attributes';
import { newResource, newScope } from '../../../otlp/create';
import type { ResourceGroup } from '../../../otlp/model';

export const SERVICES = {
  storefront: { language: 'nodejs', version: '4.12.0', port: 3000, memoryMiB: 140 },
  catalog: { language: 'go', version: '2.3.1', port: 50051, memoryMiB: 48 },
  cart: { language: 'python', version: '1.8.4', port: 8000, memoryMiB: 85 },
  checkout: { language: 'go', version: '3.0.2', port: 8081, memoryMiB: 36 },
  payments: { language: 'java', version: '5.1.0', port: 8443, memoryMiB: 310 },
  shipping: { language: 'python', version: '0.9.7', port: 8001, memoryMiB: 72 },
  assistant: { language: 'python', version: '0.2.0', port: 8002, memoryMiB: 120 },
} as const;

export type Service = keyof typeof SERVICES;
export const SERVICE_NAMES = Object.keys(SERVICES) as Service[];

/** An item and the service that reports it. */
export interface Reported<Item> {
  service: Service;
  item: Item;
}

/** `run` tells this run's instances from an earlier run's, whose counters started at another time. */
export function groupByService<Item>(reported: Reported<Item>[], run: string): ResourceGroup<Item>[] {
  return SERVICE_NAMES.flatMap((service) => {
    const items = reported.filter((entry) => entry.service === service).map(({ item }) => item);
    if (items.length === 0) return [];
    const { language, version } = SERVICES[service];
    const attributes = toAttributes({
      'service.name': service,
      'service.namespace': 'demo-shop',
      'service.version': version,
      'service.instance.id': `${service}-${run}`,
      'deployment.environment.name': 'demo',
      'telemetry.sdk.name': 'spanlight-demo',
      'telemetry.sdk.language': language,
      'spanlight.demo': true,
    });
    const scope = { ...newScope(), name: `shop.${service}`, version };
    return [{ resource: { ...newResource(), attributes }, schemaUrl: '', scopes: [{ scope, schemaUrl: '', items }] }];
  });
}
