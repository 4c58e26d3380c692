import { afterAll, beforeAll } from 'vitest';
import type { Conversation } from '../../../electron/features/conversation/contract';
import type { Batch, Span } from '../../../electron/otlp/model';
import { openEngine, type TestEngine } from '../../support/engine';
import { traces } from '../../support/telemetry';
import { TRACE } from './spans';

export function sharedEngine() {
  let engine: TestEngine;
  beforeAll(async () => void (engine = await openEngine()));
  afterAll(() => engine.stop());
  const read = () => engine.get<Conversation>(`/api/traces/${TRACE}/conversation`);
  return {
    engine: () => engine,
    read,
    /** Replaces what the session holds, and reads the conversation. */
    async conversationOf(...sent: (Span | Batch)[]) {
      await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
      await engine.send(...sent.map((each) => ('signal' in each ? each : traces([each]))));
      return read();
    },
  };
}
