import type { PartialSuccess } from '../../../otlp/ids';
import { PARTIAL_SUCCESS, RESPONSE } from '../../../otlp/protobuf/fields';
import { fieldsOf } from '../net/rpc-status';

/** A success whose body can't be read is still a success. */
export function partialInProtobuf(body: Uint8Array): PartialSuccess {
  try {
    const partial = fieldsOf(body).message(RESPONSE.partialSuccess);
    return { rejected: partial.number(PARTIAL_SUCCESS.rejected), message: partial.text(PARTIAL_SUCCESS.errorMessage) };
  } catch {
    return { rejected: 0, message: '' };
  }
}
