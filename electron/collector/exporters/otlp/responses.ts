/** Reads what an OTLP server answers. A success whose body can't be read is still a success. */
import { z } from 'zod';
import type { PartialSuccess } from '../../../otlp/ids';
import { ENVELOPE_KEYS } from '../../../otlp/json/envelope';
import type { Signal } from '../../../otlp/model';
import type { HttpReply } from '../../component/net/http/client';
import { decodeStatus } from '../../component/net/rpc-status';
import { partialInProtobuf } from '../../component/sending/partial-success';

const jsonResponse = z.object({
  message: z.string().optional(),
  partialSuccess: z.record(z.string(), z.coerce.string()).optional(),
});

export function partialInReply(signal: Signal, reply: HttpReply): PartialSuccess {
  if (reply.type.includes('protobuf')) return partialInProtobuf(reply.body);
  const partial = readJson(reply)?.partialSuccess;
  return { rejected: Number(partial?.[ENVELOPE_KEYS[signal].rejected]) || 0, message: partial?.errorMessage ?? '' };
}

/** The message of the google.rpc.Status, if the body is one. */
export function causeInReply(reply: HttpReply): string | undefined {
  return reply.type.includes('protobuf') ? (decodeStatus(reply.body).message ?? '') : readJson(reply)?.message;
}

function readJson({ body }: HttpReply): z.output<typeof jsonResponse> | undefined {
  try {
    return jsonResponse.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}
