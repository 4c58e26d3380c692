/** The calls that carry records to Google Cloud. */
import type { Resource } from '../../otlp/model';
import { delimited, varint, type Tag } from '../../otlp/protobuf/tags';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { messageOf } from '../../shared/errors';
import { Mapping, type VendorRecord } from '../vendor-records/mapping';
import { attributeText } from '../vendor-records/text';
import { encodeMessage, type MessageName } from './schema';

const MONITORING = '/google.monitoring.v3.MetricService';
const PARTIAL_SUCCESS = varint(5);

interface Call {
  service: string;
  holds: MessageName;
  records: Tag<'delimited'>;
  project?: Tag<'delimited'>;
}

const toMonitoring = { service: MONITORING, records: delimited(2), project: delimited(3) };

export const CALLS = {
  BatchWriteSpans: {
    service: '/google.devtools.cloudtrace.v2.TraceService',
    holds: 'Span',
    records: delimited(2),
    project: delimited(1),
  },
  WriteLogEntries: { service: '/google.logging.v2.LoggingServiceV2', holds: 'LogEntry', records: delimited(4) },
  CreateMetricDescriptor: { ...toMonitoring, holds: 'MetricDescriptor' },
  CreateTimeSeries: { ...toMonitoring, holds: 'TimeSeries' },
  CreateServiceTimeSeries: { ...toMonitoring, holds: 'TimeSeries' },
} satisfies Record<string, Call>;

export type Method = keyof typeof CALLS;

export interface GoogleRecord extends VendorRecord {
  method: Method;
  project: string;
  json: object;
  encoded: Uint8Array;
}

export const groupOf = (method: Method, project: string, turn: string | number): string =>
  `${method} ${turn} ${project}`;

export class GoogleMapping extends Mapping<GoogleRecord> {
  /** Records with different `turn`s go in different requests. */
  add(method: Method, project: string, json: object, item?: object, turn: string | number = 0): void {
    try {
      const encoded = encodeMessage(CALLS[method].holds, json);
      const sources = item ? [item] : [];
      const group = groupOf(method, project, turn);
      this.records.push({ method, project, json, encoded, sources, group, bytes: encoded.length });
    } catch (error) {
      if (!item) throw error;
      this.drop(item, messageOf(error));
    }
  }
}

export const projectOf = ({ attributes }: Resource, fallback: string): string =>
  attributeText(attributes, 'gcp.project.id') ?? fallback;

export function encodeRequest(method: Method, project: string, records: GoogleRecord[]): Uint8Array {
  const call: Call = CALLS[method];
  return WireWriter.encode((writer) => {
    if (call.project) writer.string(call.project, `projects/${project}`);
    for (const { encoded } of records) writer.bytes(call.records, encoded);
    if (method === 'WriteLogEntries') writer.bool(PARTIAL_SUCCESS, true);
  }, undefined);
}
