/** A result can run to a hundred megabytes, so it is written bit by bit, with other work in between. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from 'hono';

const CHUNK_CHARACTERS = 64_000;
/** A list this long, of samples, is written in one go. */
const RUN = 1000;

const isSample = (item: unknown): boolean => Array.isArray(item) && typeof item[1] === 'string';

function* jsonPieces(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null) yield JSON.stringify(value);
  else if (Array.isArray(value)) {
    const stride = isSample(value[0]) ? RUN : 1;
    yield '[';
    for (let at = 0; at < value.length; at += stride) {
      if (at > 0) yield ',';
      if (stride === 1) yield* jsonPieces(value[at]);
      else yield JSON.stringify(value.slice(at, at + stride)).slice(1, -1);
    }
    yield ']';
  } else if (Object.values(value).some((field) => typeof field === 'object')) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    for (const [at, [key, field]] of fields.entries()) {
      yield `${at === 0 ? '{' : ','}${JSON.stringify(key)}:`;
      yield* jsonPieces(field);
    }
    yield '}';
  } else yield JSON.stringify(value);
}

export function jsonResponse(http: Context, body: object): Response {
  const pieces = jsonPieces(body);
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      await nextTurn();
      let text = '';
      let piece = pieces.next();
      while (!piece.done && (text += piece.value).length < CHUNK_CHARACTERS) piece = pieces.next();
      controller.enqueue(Buffer.from(text));
      if (piece.done) controller.close();
    },
  });
  return http.body(stream, 200, { 'Content-Type': 'application/json' });
}
