import { z } from 'zod';
import { readJaegerProtobuf } from '../../formats/jaeger/protobuf';
import { readJaegerDatagram, readJaegerThriftBody } from '../../formats/jaeger/thrift';
import { InFlight } from '../../shared/in-flight';
import { defineReceiver, type Lifecycle, type ReceiverContext } from '../component/contract';
import { Refused } from '../component/net/refused';
import { grpcServer, httpServer, type Port } from '../component/net/server';
import { grpcServerFields, httpServerFields } from '../component/net/server-config';
import type { GrpcServerConfig, HttpServerConfig } from '../component/net/server-config';
import { address, noEffect, optionalSection } from '../component/schema/schemas';
import { reportLoss, senderAt, takeInSpans } from './intake';

const THRIFT_TYPES = ['application/x-thrift', 'application/vnd.apache.thrift.binary'];

const udp = z.strictObject({
  endpoint: address,
  queue_size: z.int().positive().default(1000),
  max_packet_size: z.int().positive().default(65_000),
  socket_buffer_size: z.int().nonnegative().default(0),
  workers: noEffect(),
});

const jaegerConfig = z.strictObject({
  protocols: z
    .strictObject({
      grpc: optionalSection(z.strictObject(grpcServerFields('localhost:14250'))),
      thrift_http: optionalSection(z.strictObject(httpServerFields('localhost:14268'))),
      thrift_compact: optionalSection(udp.extend({ endpoint: address.prefault('localhost:6831') })),
      thrift_binary: optionalSection(udp.extend({ endpoint: address.prefault('localhost:6832') })),
    })
    .refine(
      (protocols) => Object.values(protocols).some(Boolean),
      'needs grpc, thrift_http, thrift_compact or thrift_binary',
    ),
  remote_sampling: noEffect(),
});

/** Receives what Jaeger's clients and agents send. */
export const jaegerReceiver = defineReceiver({
  type: 'jaeger',
  signals: ['traces'],
  config: jaegerConfig,
  create({ protocols: { grpc, thrift_http, thrift_compact, thrift_binary } }, context) {
    const servers = [
      grpc && overGrpc(grpc, context),
      thrift_http && overHttp(thrift_http, context),
      thrift_compact && overUdp('thrift_compact', thrift_compact, context),
      thrift_binary && overUdp('thrift_binary', thrift_binary, context),
    ].filter((server) => server !== undefined);
    return {
      async start() {
        for (const server of servers) await server.start?.();
      },
      shutdown: async () => void (await Promise.all(servers.map(async (server) => server.shutdown?.()))),
    };
  },
});

function portFor(protocol: string): Omit<Port, 'config'> {
  return { protocol, setting: `protocols::${protocol}::endpoint` };
}

function overGrpc(config: GrpcServerConfig, context: ReceiverContext): Lifecycle {
  return grpcServer(
    context,
    {
      config,
      methods: {
        '/jaeger.api_v2.CollectorService/PostSpans': async (call) => {
          await takeInSpans(context, readJaegerProtobuf(call.message), call);
          return new Uint8Array();
        },
      },
    },
    portFor('grpc'),
  );
}

function overHttp(config: HttpServerConfig, context: ReceiverContext): Lifecycle {
  return httpServer(
    context,
    {
      config,
      async handle(call) {
        if (call.path !== '/api/traces') {
          throw new Refused(
            'notFound',
            `nothing is served at the path ${call.path}`,
            'End JAEGER_ENDPOINT in /api/traces.',
          );
        }
        call.expectMethod('POST');
        if (!THRIFT_TYPES.includes(call.mediaType)) {
          throw new Refused(
            'unsupported',
            `the Content-Type "${call.mediaType}" is not Thrift`,
            `Send ${THRIFT_TYPES[0]}.`,
          );
        }
        await takeInSpans(context, readJaegerThriftBody(await call.body()), { ...call, transport: 'collector_http' });
        return { status: 202 };
      },
    },
    portFor('thrift_http'),
  );
}

/** The two UDP ports are easily mixed up, so each takes both kinds of Thrift. */
function overUdp(protocol: string, config: z.output<typeof udp>, context: ReceiverContext): Lifecycle {
  const work = new InFlight();
  let waiting = 0;
  const receive = async (datagram: Buffer, from: string): Promise<void> => {
    if (datagram.length > config.max_packet_size) {
      throw new Refused('tooLarge', `a datagram is over ${config.max_packet_size} bytes`, 'Raise max_packet_size.');
    }
    if (waiting >= config.queue_size) {
      throw new Refused('unavailable', 'datagrams arrive faster than they are stored', 'Raise queue_size.');
    }
    const reading = readJaegerDatagram(datagram);
    waiting++;
    await takeInSpans(context, reading, senderAt(from, `udp_${protocol}`)).finally(() => waiting--);
  };
  return {
    async start() {
      await context.listen({
        ...portFor(protocol),
        address: config.endpoint,
        bufferBytes: config.socket_buffer_size,
        onDatagram: (datagram, { address: from }) =>
          void work.track(receive(datagram, from).catch((error: unknown) => reportLoss(context, error, from))),
      });
    },
    shutdown: () => work.settled(),
  };
}
