import { z } from 'zod';
import { MappingNotes } from '../../../formats/mapping-notes';
import { toXrayDocuments, type XrayDocument } from '../../../formats/xray/write';
import { RetryableError } from '../../../otlp/errors';
import { defineExporter } from '../../component/contract';
import { noEffect } from '../../component/schema/schemas';
import { sendingExporter } from '../../component/sending';
import { sendRecords, type Failures } from '../../component/sending/records';
import { AwsSession, sendingConfigOf, sessionFields } from './session';

const XRAY = { name: 'xray', endpointVariable: 'AWS_ENDPOINT_URL_XRAY' };
const REQUEST_LIMITS = { records: 50, bytes: Infinity };

const unprocessedSegments = z.array(
  z.object({ Id: z.string().nullish(), ErrorCode: z.coerce.string().optional(), Message: z.string().nullish() }),
);

async function putSegments(
  session: AwsSession,
  documents: XrayDocument[],
  abort: AbortSignal,
): Promise<Failures<XrayDocument>> {
  const request = { TraceSegmentDocuments: documents.map(({ text }) => text) };
  const answer = await session.call('/TraceSegments', { 'content-type': 'application/json' }, request, abort);
  const failures: Failures<XrayDocument> = new Map();
  const unprocessed = unprocessedSegments.parse(answer.UnprocessedTraceSegments ?? []);
  // A document that X-Ray could not read comes back with no id. It is counted, whichever it was.
  for (const { Id, ErrorCode, Message } of unprocessed.toSorted((a, b) => Number(!a.Id) - Number(!b.Id))) {
    const open = documents.filter((each) => !failures.has(each));
    const named = open.find(({ id }) => id === Id);
    const document = named ?? open[0];
    const cause = `X-Ray left a segment unprocessed: ${session.quote([ErrorCode, Message].filter(Boolean).join(': '))}`;
    const isThrottled = named && /^429$|throttl/i.test(ErrorCode ?? '');
    if (document) failures.set(document, isThrottled ? new RetryableError(cause, 0) : new Error(cause));
  }
  return failures;
}

/** Sends spans to AWS X-Ray as segments. */
export const awsXrayExporter = defineExporter({
  type: 'awsxray',
  signals: ['traces'],
  config: z.strictObject({
    ...sessionFields,
    indexed_attributes: z.array(z.string()).default([]),
    index_all_attributes: z.boolean().default(false),
    aws_log_groups: z.array(z.string()).default([]),
    telemetry: noEffect('has no effect: Spanlight reports nothing about itself to X-Ray'),
  }),
  preview: (config, batch) =>
    toXrayDocuments(batch, config, new MappingNotes()).preview(({ text }) => ({
      destination: 'PutTraceSegments',
      text,
    })),
  create(config, context) {
    const session = new AwsSession(XRAY, config, context);
    return sendingExporter(sendingConfigOf(config), context, {
      address: () => session.address,
      start: () => session.start(),
      shutdown: () => session.shutdown(),
      send: sendRecords<XrayDocument>({
        map: (outgoing) => toXrayDocuments(outgoing.batch(), config),
        limits: () => REQUEST_LIMITS,
        post: (documents, _outgoing, abort) => putSegments(session, documents, abort),
      }),
    });
  },
});
