/** What all of Application Insights' envelopes share: tags, properties, and limits on the length of each text. */
import { getAttribute } from '../../otlp/attributes';
import { collectorText } from '../../otlp/collector-text';
import type { Attribute, Resource, Scope } from '../../otlp/model';
import { VERSION } from '../../shared/version';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { writeJson, type Json, type JsonRecord } from '../vendor-records/json';
import { Mapping, noteLost, type VendorRecord } from '../vendor-records/mapping';
import { attributeText, cutToBytes, rfc3339Time } from '../vendor-records/text';

export const NO_PLACE = 'Application Insights has no place for it';

/** In bytes. Any other field or tag takes 1024. */
const LIMITS: Record<string, number | undefined> = {
  url: 2048,
  data: 8192,
  message: 32768,
  stack: 32768,
  'ai.cloud.role': 256,
  'ai.cloud.roleInstance': 256,
  'ai.device.model': 256,
  'ai.device.osVersion': 256,
  'ai.device.type': 64,
  'ai.user.id': 128,
};
const PROPERTY_LIMITS = { key: 150, value: 8192 };

/** By kind of envelope, the table that it is queried in. */
export const TABLES = {
  Request: 'requests',
  RemoteDependency: 'dependencies',
  Exception: 'exceptions',
  Message: 'traces',
  Event: 'customEvents',
  Metric: 'customMetrics',
};

export interface EnvelopeOptions {
  spaneventsenabled: boolean;
  custom_events_enabled: boolean;
  exception_events_enabled: boolean;
  tag_mappings: { cloud_role_instance: string[]; application_version: string[] };
  telemetry_mappings: {
    traces: { http: { success: { additional_success_status_codes: number[]; server_policy?: string } } };
  };
}

export interface Envelope {
  kind: keyof typeof TABLES;
  time: bigint;
  tags: Record<string, string | undefined>;
  data: JsonRecord;
  /** Of two with the same key, the later counts. */
  properties: Attribute[];
}

export interface EnvelopeRecord extends VendorRecord {
  kind: Envelope['kind'];
  line: string;
}

/** Empty for an attribute that is absent, or is not text. */
export function stringAt(attributes: Attribute[], key: string): string {
  const value = getAttribute(attributes, key);
  return typeof value === 'string' ? value : '';
}

export function exceptionDetails(attributes: Attribute[]): JsonRecord {
  const stack = stringAt(attributes, 'exception.stacktrace');
  const [typeName, message] = [stringAt(attributes, 'exception.type'), stringAt(attributes, 'exception.message')];
  return { id: 0, outerId: 0, typeName, message, hasFullStack: stack !== '', stack };
}

export class EnvelopeMapping extends Mapping<EnvelopeRecord> {
  constructor(
    readonly options: EnvelopeOptions,
    private readonly instrumentationKey: string,
    notes?: MappingNotes,
  ) {
    super(notes);
  }

  /** The resource and the scope as properties. */
  inherited(resource: Resource, scope: Scope): Attribute[] {
    noteLost(this.notes, 'scope', scope, ['attributes'], NO_PLACE);
    const fromResource = resource.attributes.map(({ key, value }) => {
      if (typeof value === 'string') return { key, value };
      this.notes?.lost(attributePath(key, 'resource'), 'of a resource, only text is kept');
      return { key, value: '' };
    });
    const fromScope = (['name', 'version'] as const)
      .map((field) => ({ key: `instrumentationlibrary.${field}`, value: scope[field] }))
      .filter(({ value }) => value !== '');
    return [...fromResource, ...fromScope];
  }

  add({ kind, time, tags, data, properties }: Envelope, resource: Resource, item: object): void {
    const texts = new Map<string, Json>();
    for (const { key, value } of properties) {
      const name = this.cut(key, PROPERTY_LIMITS.key, `the key ${key}`);
      texts.set(name, this.cut(collectorText(value), PROPERTY_LIMITS.value, attributePath(key)));
    }
    const json = writeJson({
      ver: 1,
      name: `Microsoft.ApplicationInsights.${kind}`,
      time: rfc3339Time(time),
      sampleRate: 100,
      seq: '',
      iKey: this.instrumentationKey,
      tags: this.limited({ ...this.resourceTags(resource), ...tags }),
      data: {
        baseType: `${kind}Data`,
        baseData: { ver: 2, ...this.limited(data), properties: texts.size > 0 ? texts : undefined },
      },
    });
    this.records.push({ kind, line: `${json}\n`, sources: [item], group: '', bytes: Buffer.byteLength(json) + 1 });
  }

  limited(fields: JsonRecord): JsonRecord {
    const limit = ([key, value]: [string, Json]): [string, Json] => [
      key,
      typeof value === 'string' ? this.cut(value, LIMITS[key] ?? 1024, key) : value,
    ];
    return Object.fromEntries(Object.entries(fields).map(limit));
  }

  cut(text: string, limit: number, field: string): string {
    const kept = cutToBytes(text, limit);
    if (kept !== text) this.notes?.changed(field, `cut to ${limit} bytes`);
    return kept;
  }

  private resourceTags({ attributes }: Resource): Envelope['tags'] {
    const { cloud_role_instance, application_version } = this.options.tag_mappings;
    const text = (key: string): string | undefined => attributeText(attributes, key) || undefined;
    const joined = (keys: string[], mark: string): string | undefined =>
      keys.map(text).filter(Boolean).join(mark) || undefined;
    // A source with no dot is not a key, but the value itself.
    const first = (sources: string[]): string | undefined =>
      sources.map((source) => (source.includes('.') ? text(source) : source)).find(Boolean);
    if (text('service.name')) this.notes?.renamed(attributePath('service.name', 'resource'), 'the tag ai.cloud.role');
    return {
      'ai.cloud.role': text('service.name') && joined(['service.namespace', 'service.name'], '.'),
      'ai.cloud.roleInstance': first(cloud_role_instance),
      'ai.application.ver': first(application_version),
      'ai.device.osVersion': joined(['os.name', 'os.version'], ' '),
      'ai.device.model': text('device.manufacturer'),
      'ai.device.type': text('device.model.identifier'),
      'ai.internal.sdkVersion': `spanlight:${VERSION}`,
    };
  }
}
