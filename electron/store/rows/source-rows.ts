import { serviceName } from '../../otlp/attributes';
import type { Resource, ResourceGroup, Scope, ScopeGroup } from '../../otlp/model';
import { readRequest } from '../../otlp/protobuf/read-common';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { writeRequest } from '../../otlp/protobuf/write-common';
import { appendAttributes } from '../database/attribute-columns';
import type { Database } from '../database/database';
import { join, sql } from '../database/sql';
import type { TableWriter } from '../database/table-writer';
import { SOURCES } from './service-names';

/** Where a record came from. */
export interface Source {
  pipeline: string;
  service: string;
  resource: Resource;
  resourceSchemaUrl: string;
  scope: Scope;
  scopeSchemaUrl: string;
}

/** A request with one resource, one scope and no items. */
export function encodeSource(group: ResourceGroup<unknown>, scoped: ScopeGroup<unknown>): Uint8Array {
  const groups = [{ ...group, scopes: [{ ...scoped, items: [] }] }];
  return WireWriter.encode((writer) => writeRequest(writer, groups, () => undefined), undefined);
}

export function appendSource(
  table: TableWriter,
  id: number,
  pipeline: string,
  resource: Resource,
  data: Uint8Array,
): void {
  table.int32(id);
  table.text(pipeline);
  table.text(serviceName(resource));
  appendAttributes(table, resource.attributes);
  table.blob(data);
  table.endRow();
}

/** The function that it returns gives any of the sources that were asked for. */
export async function readSources(
  database: Pick<Database, 'all'>,
  ids: Iterable<number>,
): Promise<(id: number) => Source> {
  const rows = await database.all<{ id: number; pipeline: string; service: string; data: Uint8Array }>(
    sql`SELECT id, pipeline, service, data FROM ${SOURCES} WHERE id IN (${join([-1, ...new Set(ids)])})`,
  );
  const sources = new Map<number, Source>();
  for (const { id, pipeline, service, data } of rows) {
    for (const { resource, schemaUrl: resourceSchemaUrl, scopes } of readRequest(new WireReader(data), () => null)) {
      for (const { scope, schemaUrl: scopeSchemaUrl } of scopes) {
        sources.set(id, { pipeline, service, resource, resourceSchemaUrl, scope, scopeSchemaUrl });
      }
    }
  }
  return (id) => {
    const source = sources.get(id);
    if (!source) throw new Error(`The session lacks source ${id}.`);
    return source;
  };
}
