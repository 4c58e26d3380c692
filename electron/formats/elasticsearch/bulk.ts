/** The model to the actions of a bulk request, as the Collector's `elasticsearch` exporter writes them. */
import { createXXHash64 } from 'hash-wasm';
import { groupsOf, pointsOf } from '../../otlp/batch';
import { toHex } from '../../otlp/bytes';
import { collectorText } from '../../otlp/collector-text';
import type { Attribute, Batch, LogRecord, Metric, Point, Span } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';
import { messageOf } from '../../shared/errors';
import type { MappingNotes } from '../mapping-notes';
import { plainValue, writeJson, type Json, type JsonRecord } from '../vendor-records/json';
import { Mapping, noteLost, type VendorRecord } from '../vendor-records/mapping';
import { attributeText } from '../vendor-records/text';
import { ECS_FIELDS, EcsDocuments } from './ecs-mode';
import { legacyLog, legacySpan } from './legacy-modes';
import { OtelDocuments } from './otel-mode';
import { pointValue, type PointValue } from './point-values';
import { hasHint, ID_KEY, modeOf, PIPELINE_KEY, routeOf, STEERING_KEYS } from './routing';
import type { Mode, Origin, Route, RoutingOptions } from './routing';

const hasher = await createXXHash64();

export interface BulkOptions extends RoutingOptions {
  logs_dynamic_id: { enabled: boolean };
  traces_dynamic_id: { enabled: boolean };
  logs_dynamic_pipeline: { enabled: boolean };
}

export interface BulkRecord extends VendorRecord {
  index: string;
  mode: Mode;
  action: string;
  document: string;
}

/** The points of one time and one set of dimensions, by their metric's name. They make one document. */
interface PointGroup {
  origin: Origin;
  route: Route;
  first: Point;
  unit: string;
  points: Map<string, PointValue & { point: Point }>;
}

/** A double keeps its decimal point, from which Elasticsearch tells a new field's type. */
const doubleText = (value: number): string =>
  Number.isFinite(value) ? String(value).replace(/^(-?\d+)(e|$)/, '$1.0$2') : 'null';

const identityOf = (attributes: Attribute[]): string =>
  collectorText({ entries: attributes.filter(({ key }) => !STEERING_KEYS.has(key)) });

const valueIf = ({ enabled }: { enabled: boolean }, attributes: Attribute[], key: string): Json =>
  (enabled && attributeText(attributes, key)) || undefined;

class BulkMapping extends Mapping<BulkRecord> {
  private readonly groups = new Map<string, PointGroup>();

  constructor(
    private readonly options: BulkOptions,
    notes?: MappingNotes,
  ) {
    super(notes);
  }

  addLog(log: LogRecord, origin: Origin): void {
    const { options } = this;
    const route = routeOf('logs', log.attributes, origin, options);
    this.add(this.logDocument(log, origin, route), origin, route, [log], {
      _id: valueIf(options.logs_dynamic_id, log.attributes, ID_KEY),
      pipeline: valueIf(options.logs_dynamic_pipeline, log.attributes, PIPELINE_KEY),
    });
  }

  addSpan(span: Span, origin: Origin): void {
    const { options, notes } = this;
    if (origin.mode === 'bodymap') throw new Error('the mapping mode bodymap takes no spans');
    const add = (document: Json, route: Route, attributes: Attribute[]): void =>
      this.add(document, origin, route, [span], { _id: valueIf(options.traces_dynamic_id, attributes, ID_KEY) });
    const route = routeOf('traces', span.attributes, origin, options);
    if (origin.mode === 'ecs') return add(new EcsDocuments(origin, notes).span(span, route), route, span.attributes);
    if (origin.mode !== 'otel') return add(legacySpan(span, origin, route, notes), route, span.attributes);
    const documents = new OtelDocuments(origin, notes);
    add(documents.span(span, route), route, span.attributes);
    for (const event of span.events) {
      const amongLogs = routeOf('logs', event.attributes, origin, options);
      add(documents.spanEvent(span, event, amongLogs), amongLogs, event.attributes);
    }
  }

  addPoint(point: Point, metric: Metric, origin: Origin): void {
    const { mode, resource, scope } = origin;
    if (mode !== 'otel' && mode !== 'ecs') throw new Error(`the mapping mode ${mode} takes no metrics`);
    const value = pointValue(metric, point, this.notes);
    noteLost(this.notes, '', metric, ['description', 'metadata'], 'the document has no place for it');
    const route = routeOf('metrics', point.attributes, origin, this.options);
    const identity =
      mode === 'otel'
        ? [
            point.startTime,
            metric.unit,
            scope.name,
            ...[resource, scope, point].map((each) => identityOf(each.attributes)),
          ]
        : [identityOf([...resource.attributes, ...point.attributes])];
    const key = writeJson([mode, route.index, point.time, identity]);
    const group: PointGroup = this.groups.get(key) ?? {
      origin,
      route,
      first: point,
      unit: metric.unit,
      points: new Map(),
    };
    this.groups.set(key, group);
    if (group.points.has(metric.name)) throw new Error('another point has the same name, time and attributes');
    group.points.set(metric.name, { ...value, point });
  }

  addPointGroups(): void {
    for (const { origin, route, first, unit, points } of this.groups.values()) {
      const each = [...points];
      const sources = each.map(([, { point }]) => point);
      if (origin.mode === 'ecs') {
        const document = new EcsDocuments(origin, this.notes).metric(first, route);
        document.set(Object.fromEntries(each.map(([name, { value }]) => [name, value])));
        const dynamic_templates = new Map(each.map(([name, { templates }]) => [name, templates.ecs]));
        this.add(document.nested(ECS_FIELDS), origin, route, sources, { dynamic_templates });
        continue;
      }
      const names = [...points.keys()].sort().join('');
      const document = {
        ...new OtelDocuments(origin, this.notes).metric(first, unit, route),
        metrics: new Map(each.map(([name, { value }]) => [name, value])),
        _doc_count: each.findLast(([, { documentCount }]) => documentCount)?.[1].documentCount,
        // A dimension, so that documents of one series with other metrics are not taken for duplicates.
        _metric_names_hash: hasher
          .init()
          .update(names)
          .digest()
          .replace(/^0+(?=.)/, ''),
      };
      const dynamic_templates = new Map(each.map(([name, { templates }]) => [`metrics.${name}`, templates.otel]));
      this.add(document, origin, route, sources, { dynamic_templates });
    }
  }

  private logDocument(log: LogRecord, origin: Origin, route: Route): Json {
    const { notes } = this;
    if (origin.mode === 'otel') return new OtelDocuments(origin, notes).log(log, route);
    if (origin.mode === 'ecs') return new EcsDocuments(origin, notes).log(log, route);
    if (origin.mode !== 'bodymap') return legacyLog(log, origin, route, notes);
    if (!isValueMap(log.body)) throw new Error('the mapping mode bodymap needs a body that is a map');
    notes?.lost('all but body', 'the mapping mode is bodymap');
    return plainValue(log.body, toHex);
  }

  private add(json: Json, { mode }: Origin, { index }: Route, sources: object[], more: JsonRecord): void {
    const action = writeJson({ create: { _index: index, ...more } });
    const document = writeJson(json, doubleText);
    const bytes = Buffer.byteLength(action) + Buffer.byteLength(document) + 2;
    this.records.push({ index, mode, action, document, sources, bytes, group: mode });
  }
}

export function toBulkActions(batch: Batch, options: BulkOptions, notes?: MappingNotes): Mapping<BulkRecord> {
  const mapping = new BulkMapping(options, notes);
  for (const { resource, schemaUrl: resourceSchemaUrl, scopes } of groupsOf(batch)) {
    for (const { scope, schemaUrl: scopeSchemaUrl, items } of scopes) {
      const attempt = (item: LogRecord | Span | Point, add: (origin: Origin) => void): void => {
        if (hasHint(item.attributes, '_noindex')) return notes?.lost('the whole item', 'it has the hint _noindex');
        try {
          add({ resource, resourceSchemaUrl, scope, scopeSchemaUrl, mode: modeOf(scope, batch.client, options) });
        } catch (error) {
          mapping.drop(item, messageOf(error));
        }
      };
      for (const item of items) {
        if ('body' in item) attempt(item, (origin) => mapping.addLog(item, origin));
        else if ('links' in item) attempt(item, (origin) => mapping.addSpan(item, origin));
        else for (const point of pointsOf(item)) attempt(point, (origin) => mapping.addPoint(point, item, origin));
      }
    }
  }
  mapping.addPointGroups();
  return mapping;
}
