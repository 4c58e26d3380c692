import { createHash } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import { EchoMatcher } from '../../formats/console-output/echo-matcher';
import { CAPTURE_SCOPE } from '../../formats/console-output/scope';
import { serviceName } from '../../otlp/attributes';
import type { Batch, LogRecord, Metric, Resource, ResourceGroup, Scope, Span } from '../../otlp/model';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { writeSpan } from '../../otlp/protobuf/write-span';
import { spanIdSql } from '../database/columns';
import type { Arrival } from '../database/columns';
import { queryOn } from '../database/database';
import type { Growth } from '../database/probes';
import { join, sql } from '../database/sql';
import { TableWriter } from '../database/table-writer';
import { COUNTS_QUERY } from './counts';
import type { Counts } from './counts';
import { removeLogs, rememberStoredLogs } from './echo-queries';
import { appendLog } from './log-rows';
import { appendMetric, appendPoint, encodeMetric } from './metric-rows';
import type { RecentSpans } from './recent-spans';
import { appendSource, encodeSource } from './source-rows';
import { appendSpan, readSpanRow } from './span-rows';
import type { SpanColumns } from './span-rows';

type Tables = Record<'sources' | 'spans' | 'logs' | 'metrics' | 'points', TableWriter>;
type Sourced<T> = { sourceId: number; resource: Resource; scope: Scope; items: T[] };

const TABLE_OF = { traces: 'spans', logs: 'logs', metrics: 'points' } as const;

const isCaptured = ({ scope }: Sourced<LogRecord>): boolean => scope.name === CAPTURE_SCOPE;

function digest(owner: string | number, content: Uint8Array): string {
  return createHash('sha1').update(`${owner}\n`).update(content).digest('base64');
}

/** Turns batches into rows, inside the caller's transaction. */
export class BatchAppender {
  /** The keys of the printed lines that records have replaced. The writer empties it. */
  readonly replacedLogs: bigint[] = [];
  /** With the rows that are not committed yet. */
  private counts: Counts = { spans: 0, logs: 0, metricPoints: 0 };
  /** Sources and metrics by content, numbered in order of arrival. */
  private readonly ids = new Map<string, number>();
  private readonly arrival: Arrival = { key: 0n, sourceId: 0, now: 0n };
  private committed = { counts: { ...this.counts }, ids: 0 };
  /** Only while `exec` has sent lines of late, so that logs cost nothing extra otherwise. */
  private echoes: EchoMatcher | undefined;
  /** A log up to this key may have had its echo already. */
  private matchedUpTo = 0n;
  /** The lines beyond this key may yet be replaced. */
  private matchingFrom: bigint | undefined;
  private readonly newest: Growth['newest'] = {};

  private constructor(
    private readonly connection: DuckDBConnection,
    private readonly tables: Tables,
    private readonly recentSpans: RecentSpans,
  ) {}

  /** Carries on from what the file holds, and from `usedKey`: trimming may have taken the rows of the newest keys. */
  static async on(connection: DuckDBConnection, recentSpans: RecentSpans, usedKey: bigint): Promise<BatchAppender> {
    const tables = {
      sources: await TableWriter.on(connection, 'sources'),
      spans: await TableWriter.on(connection, 'spans'),
      logs: await TableWriter.on(connection, 'logs'),
      metrics: await TableWriter.on(connection, 'metrics'),
      points: await TableWriter.on(connection, 'points'),
    };
    const appender = new BatchAppender(connection, tables, recentSpans);
    const known = await queryOn<{ id: number; owner: string; data: Uint8Array }>(
      connection,
      sql`SELECT id, pipeline AS owner, data FROM sources UNION ALL SELECT id, source_id::VARCHAR, data FROM metrics`,
    );
    for (const { id, owner, data } of known) appender.ids.set(digest(owner, data), id);
    const [last] = await queryOn<{ key: bigint | null }>(
      connection,
      sql`SELECT max(key) AS key FROM (SELECT key FROM spans UNION ALL SELECT key FROM logs UNION ALL SELECT key FROM points)`,
    );
    appender.arrival.key = last?.key && last.key > usedKey ? last.key : usedKey;
    await appender.recount();
    return appender;
  }

  /** After rows were removed. */
  async recount(): Promise<void> {
    const [counts = this.counts] = await queryOn<Counts>(this.connection, COUNTS_QUERY);
    this.counts = counts;
    this.markCommitted();
  }

  get lastKey(): bigint {
    return this.arrival.key;
  }

  get committedCounts(): Counts {
    return this.committed.counts;
  }

  get growth(): Growth {
    return { newest: this.newest, logsFinalUpTo: this.matchingFrom };
  }

  async append(batch: Batch, pipeline: string, receivedAtMs = Date.now()): Promise<void> {
    this.arrival.now = BigInt(receivedAtMs) * 1_000_000n;
    if (batch.signal === 'traces') await this.appendSpans(this.bySource(batch.resources, pipeline));
    else if (batch.signal === 'logs') await this.appendLogs(this.bySource(batch.resources, pipeline), pipeline);
    else this.appendMetrics(this.bySource(batch.resources, pipeline));
    this.newest[TABLE_OF[batch.signal]] = this.arrival.key;
  }

  flush(): void {
    for (const table of Object.values(this.tables)) table.flush();
  }

  markCommitted(): void {
    this.committed = { counts: { ...this.counts }, ids: this.ids.size };
  }

  forgetUncommitted(): void {
    for (const table of Object.values(this.tables)) table.clear();
    for (const [content, id] of this.ids) if (id >= this.committed.ids) this.ids.delete(content);
    this.counts = { ...this.committed.counts };
    this.stopMatching();
  }

  close(): void {
    for (const table of Object.values(this.tables)) table.close();
  }

  private idOf(content: string, appendRow: (id: number) => void): number {
    let id = this.ids.get(content);
    if (id === undefined) {
      this.ids.set(content, (id = this.ids.size));
      appendRow(id);
    }
    return id;
  }

  private bySource<T>(groups: ResourceGroup<T>[], pipeline: string): Sourced<T>[] {
    return groups.flatMap((group) =>
      group.scopes
        .filter(({ items }) => items.length > 0)
        .map((scoped) => {
          const data = encodeSource(group, scoped);
          const add = (id: number): void => {
            appendSource(this.tables.sources, id, pipeline, group.resource, data);
            this.newest.sources = BigInt(id);
          };
          const sourceId = this.idOf(digest(pipeline, data), add);
          return { sourceId, resource: group.resource, scope: scoped.scope, items: scoped.items };
        }),
    );
  }

  private nextArrival(sourceId: number): Arrival {
    this.arrival.key++;
    this.arrival.sourceId = sourceId;
    return this.arrival;
  }

  private async appendSpans(groups: Sourced<Span>[]): Promise<void> {
    const suspects = new Set(
      groups.flatMap(({ sourceId, items }) => items.filter((span) => this.recentSpans.add(span, sourceId))),
    );
    const stored = suspects.size > 0 ? await this.storedLike(suspects) : undefined;
    for (const { sourceId, items } of groups) {
      for (const span of items) {
        if (stored && suspects.has(span) && stored.has(spanDigest(span, sourceId))) continue;
        appendSpan(this.tables.spans, span, this.nextArrival(sourceId));
        this.counts.spans++;
      }
    }
  }

  /** A client that missed an acknowledgement sends its request again, and those spans must show once. */
  private async storedLike(suspects: Set<Span>): Promise<Set<string>> {
    this.tables.spans.flush();
    const ids = join([...suspects].map(({ spanId }) => spanIdSql(spanId)));
    const rows = await queryOn<SpanColumns>(this.connection, sql`SELECT * FROM spans WHERE span_id IN (${ids})`);
    return new Set(rows.map((row) => spanDigest(readSpanRow(row), row.source_id)));
  }

  private async appendLogs(groups: Sourced<LogRecord>[], pipeline: string): Promise<void> {
    if (this.echoes?.isIdle(this.arrival.now)) this.stopMatching();
    // An import is stored as it is.
    const captured = pipeline === 'import' ? undefined : groups.find(isCaptured);
    if (captured && !this.echoes) {
      this.tables.sources.flush();
      this.tables.logs.flush();
      this.echoes = new EchoMatcher(this.arrival.now);
      this.matchingFrom = this.arrival.key;
      await rememberStoredLogs(this.connection, this.echoes, this.matchedUpTo, this.arrival.now);
    }
    if (this.echoes) return this.appendWithoutEchoes(groups, pipeline, this.echoes);
    for (const { sourceId, items } of groups) {
      for (const log of items) appendLog(this.tables.logs, log, this.nextArrival(sourceId));
      this.counts.logs += items.length;
    }
  }

  /** A record takes the key of the line that it replaces, so that whoever follows the keys meets that log once. */
  private async appendWithoutEchoes(
    groups: Sourced<LogRecord>[],
    pipeline: string,
    echoes: EchoMatcher,
  ): Promise<void> {
    const { now } = this.arrival;
    const rows = new Map<bigint, { log: LogRecord; sourceId: number }>();
    const replaced: bigint[] = [];
    for (const group of groups) {
      const { sourceId } = group;
      const origin = { pipeline, service: serviceName(group.resource), scope: group.scope.name };
      for (const log of group.items) {
        if (isCaptured(group)) {
          const key = ++this.arrival.key;
          if (echoes.addLine({ ...origin, log }, key, now)) rows.set(key, { log, sourceId });
        } else {
          const keys = echoes.addRecord({ ...origin, log }, now);
          for (const key of keys) if (!rows.delete(key)) replaced.push(key);
          rows.set(keys[0] ?? ++this.arrival.key, { log, sourceId });
        }
      }
    }
    if (replaced.length > 0) {
      for (const key of replaced) this.replacedLogs.push(key);
      this.tables.logs.flush();
      this.counts.logs -= await removeLogs(this.connection, replaced);
    }
    for (const [key, { log, sourceId }] of rows) appendLog(this.tables.logs, log, { key, sourceId, now });
    this.counts.logs += rows.size;
  }

  private stopMatching(): void {
    if (this.echoes) this.matchedUpTo = this.arrival.key;
    this.echoes = this.matchingFrom = undefined;
  }

  private appendMetrics(groups: Sourced<Metric>[]): void {
    for (const { sourceId, items } of groups) {
      for (const metric of items) {
        const add = (id: number): void => appendMetric(this.tables.metrics, id, sourceId, metric);
        const metricId = this.idOf(digest(sourceId, encodeMetric(metric)), add);
        for (const point of metric.data.points)
          appendPoint(this.tables.points, point, metricId, this.nextArrival(sourceId));
        this.counts.metricPoints += metric.data.points.length;
      }
    }
  }
}

function spanDigest(span: Span, sourceId: number): string {
  return digest(sourceId, WireWriter.encode(writeSpan, span));
}
