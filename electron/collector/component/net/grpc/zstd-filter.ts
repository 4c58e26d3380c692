/** grpc-js only knows gzip and deflate. This filter sits between its framing and the wire, and adds zstd. */
import { experimental } from '@grpc/grpc-js';
import type { Client, Metadata } from '@grpc/grpc-js';
import { compressZstd } from '../compression/compress-zstd';
import { decompressZstd } from '../compression/zstd';

/** A flag for compression, and the length. */
const PREFIX_BYTES = 5;
const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

type Outgoing = Awaited<ReturnType<experimental.Filter['sendMessage']>>;

function framed(message: Uint8Array, isCompressed: boolean): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES, Number(isCompressed));
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

class ZstdFilter extends experimental.BaseFilter {
  private isResponseZstd = false;

  override async sendMetadata(pending: Promise<Metadata>): Promise<Metadata> {
    const metadata = await pending;
    metadata.set('grpc-encoding', 'zstd');
    return metadata;
  }

  override async sendMessage(pending: Promise<Outgoing>): Promise<Outgoing> {
    const { message, flags } = await pending;
    return { message: framed(await compressZstd(message.subarray(PREFIX_BYTES)), true), flags };
  }

  /** A server responds in the encoding that it was sent. */
  override receiveMetadata(metadata: Metadata): Metadata {
    this.isResponseZstd = metadata.get('grpc-encoding')[0] === 'zstd';
    if (this.isResponseZstd) metadata.remove('grpc-encoding');
    return metadata;
  }

  override async receiveMessage(pending: Promise<Buffer>): Promise<Buffer> {
    const message = await pending;
    if (!this.isResponseZstd || message[0] !== 1) return message;
    return framed(decompressZstd(message.subarray(PREFIX_BYTES), MAX_RESPONSE_BYTES), false);
  }
}

/** grpc-js has no public way to give one channel a filter, so this reaches for the channel's own list. */
export function useZstd(client: Client): void {
  const channel = client.getChannel() as unknown as {
    internalChannel: { filterStackFactory: { factories: experimental.FilterFactory<experimental.Filter>[] } };
  };
  channel.internalChannel.filterStackFactory.factories.push({ createFilter: () => new ZstdFilter() });
}
