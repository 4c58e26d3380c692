import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Logger } from 'pino';
import { getAttribute } from '../../../otlp/attributes';
import { batchOf, groupsOf } from '../../../otlp/batch';
import type { Item } from '../../../otlp/batch';
import { RetryableError } from '../../../otlp/errors';
import { encodeJson } from '../../../otlp/json/codec';
import { SIGNALS } from '../../../otlp/model';
import type { Batch, ResourceGroup } from '../../../otlp/model';
import { encodeProtobuf } from '../../../otlp/protobuf/codec';
import { codeOf, messageOf } from '../../../shared/errors';
import { defineExporter } from '../../component/contract';
import type { Exporter } from '../../component/contract';
import { compressZstd } from '../../component/net/compression/compress-zstd';
import { fileConfig } from './config';
import type { FileConfig } from './config';
import { FileSink } from './sink';

const PASSING_FAULTS = new Set<unknown>(['ENOSPC', 'EDQUOT', 'EMFILE', 'ENFILE', 'EBUSY']);

class FileExporter implements Exporter {
  /** By path, the least recently used first. */
  private readonly sinks = new Map<string, FileSink>();
  /** A file is emptied only when first opened, and not when it comes back after `max_open_files` closed it. */
  private readonly opened = new Set<string>();
  private lastTask: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly config: FileConfig,
    private readonly logger: Logger,
  ) {}

  async start(): Promise<void> {
    if (!this.config.group_by.enabled) await this.sinkFor(resolve(this.config.path));
  }

  async export(batch: Batch): Promise<void> {
    const records = [...this.byPath(batch)].map(([path, groups]) => ({
      path,
      message: encode(batchOf(batch.signal, groups), this.config),
    }));
    try {
      await this.inTurn(async () => {
        for (const { path, message } of records) {
          await (await this.sinkFor(path)).write(await toRecord(message, this.config));
        }
      });
    } catch (error) {
      const message = this.describe(error);
      throw PASSING_FAULTS.has(codeOf(error)) ? new RetryableError(message) : new Error(message, { cause: error });
    }
    this.timer ??= setTimeout(() => void this.eachSink('flush'), this.config.flush_interval || 1000);
  }

  shutdown(): Promise<void> {
    return this.eachSink('close');
  }

  private eachSink(step: 'flush' | 'close'): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    return this.inTurn(async () => {
      for (const sink of this.sinks.values())
        await sink[step]().catch((error) => this.logger.error(this.describe(error)));
    });
  }

  private describe(error: unknown): string {
    return `cannot write ${this.config.path}: ${messageOf(error)}`;
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.lastTask.then(task);
    this.lastTask = result.catch(() => {});
    return result;
  }

  private byPath(batch: Batch): Map<string, ResourceGroup<Item>[]> {
    const { path, group_by: grouping } = this.config;
    if (!grouping.enabled) return new Map([[resolve(path), groupsOf(batch)]]);
    const byPath = new Map<string, ResourceGroup<Item>[]>();
    for (const group of groupsOf(batch)) {
      const segment = getAttribute(group.resource.attributes, grouping.resource_attribute);
      if (typeof segment !== 'string') {
        this.logger.warn(`Skipped a resource with no string attribute ${grouping.resource_attribute}`);
        continue;
      }
      const groupPath = resolve(path.replace('*', () => safeSegment(segment)));
      byPath.set(groupPath, [...(byPath.get(groupPath) ?? []), group]);
    }
    return byPath;
  }

  private async sinkFor(path: string): Promise<FileSink> {
    const sink = this.sinks.get(path) ?? (await this.openSink(path));
    this.sinks.delete(path);
    this.sinks.set(path, sink);
    return sink;
  }

  private async openSink(path: string): Promise<FileSink> {
    const { append, rotation, group_by: grouping, create_directory, directory_permissions: mode } = this.config;
    for (const [idlePath, idle] of this.sinks) {
      if (this.sinks.size < grouping.max_open_files) break;
      await idle.close();
      this.sinks.delete(idlePath);
    }
    if (create_directory || grouping.enabled) await mkdir(dirname(path), { recursive: true, mode });
    const sink = new FileSink(path, rotation);
    await sink.open({ truncate: !append && !rotation && !this.opened.has(path) });
    this.opened.add(path);
    return sink;
  }
}

/** The sender chooses the segment, so it must not lead out of the configured folder. */
function safeSegment(segment: string): string {
  const names = segment.replace(/[\p{Cc}:]/gu, '_').split(/[/\\]/);
  return names.filter((name) => !/^[. ]*$/.test(name)).join('/') || '_';
}

function encode(batch: Batch, { format, compression }: FileConfig): Uint8Array {
  return format === 'proto' ? encodeProtobuf(batch) : Buffer.from(encodeJson(batch) + (compression ? '' : '\n'));
}

/** A line of JSON as it is. Anything else comes after its length in four big-endian bytes. */
async function toRecord(plain: Uint8Array, config: FileConfig): Promise<Uint8Array> {
  if (config.format === 'json' && !config.compression) return plain;
  const message = config.compression ? await compressZstd(plain, config.compression_params?.level) : plain;
  const record = Buffer.allocUnsafe(4 + message.length);
  record.writeUInt32BE(message.length);
  record.set(message, 4);
  return record;
}

/** Writes each request to a file, as OTLP. */
export const fileExporter = defineExporter({
  type: 'file',
  signals: SIGNALS,
  config: fileConfig,
  create: (config, { logger }) => new FileExporter(config, logger),
});
