/** Writes a batch as OTLP did before scopes: by instrumentation library, or with the same items in both lists. */
import protobuf from 'protobufjs';
import { encodeJson } from '../../electron/otlp/json/codec';
import type { Batch } from '../../electron/otlp/model';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';

type Lists = 'old' | 'both';

export function oldJson(batch: Batch, lists: Lists = 'old'): string {
  const request = JSON.parse(encodeJson(batch));
  for (const group of Object.values<any[]>(request).flat()) {
    const key = Object.keys(group).find((name) => name.startsWith('scope'))!;
    group[key.replace('scope', 'instrumentationLibrary')] = group[key].map(({ scope, ...rest }: any) => ({
      instrumentationLibrary: scope,
      ...rest,
    }));
    if (lists === 'old') delete group[key];
  }
  return JSON.stringify(request);
}

const { root } = protobuf.parse(`syntax = "proto3";
  message Request { repeated Group groups = 1; }
  message Group { bytes resource = 1; repeated bytes scopes = 2; string url = 3; repeated bytes libraries = 1000; }`);

export function oldProtobuf(batch: Batch, lists: Lists = 'old'): Uint8Array {
  const type = root.lookupType('Request');
  const request: any = type.decode(encodeProtobuf(batch));
  for (const group of request.groups) {
    group.libraries = group.scopes;
    if (lists === 'old') group.scopes = [];
  }
  return type.encode(request).finish();
}
