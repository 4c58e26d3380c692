/** Google fails a whole call for one bad record, and says in the error's details which it has kept. */
import type { GoogleRecord } from '../../../formats/google-cloud/requests';
import { delimited, varint } from '../../../otlp/protobuf/tags';
import type { CallRefused } from '../../component/net/grpc/client';
import { detailOf, fieldsOf } from '../../component/net/rpc-status';
import type { Failures } from '../../component/sending/records';

const LOG_ERRORS_URL = 'type.googleapis.com/google.logging.v2.WriteLogEntriesPartialErrors';
const LOG_ERRORS = { entries: delimited(1), index: varint(1), status: delimited(2), message: delimited(2) };
const SERIES_SUMMARY_URL = 'type.googleapis.com/google.monitoring.v3.CreateTimeSeriesSummary';
const SERIES_SUMMARY = { successPointCount: varint(2) };

/** Undefined if the error does not say that any record was kept. */
export function partialErrors(
  error: CallRefused,
  records: GoogleRecord[],
  quote: (text: string) => string,
): Failures<GoogleRecord> | undefined {
  const status = fieldsOf(error.encodedStatus);
  const written = detailOf(status, SERIES_SUMMARY_URL)?.number(SERIES_SUMMARY.successPointCount);
  // Monitoring says only how many points it wrote, so the last stand for those that it did not.
  if (written) return new Map(records.slice(written).map((record) => [record, error]));

  const failures: Failures<GoogleRecord> = new Map();
  for (const entry of detailOf(status, LOG_ERRORS_URL)?.all(LOG_ERRORS.entries).map(fieldsOf) ?? []) {
    const record = records[entry.number(LOG_ERRORS.index)];
    const reason = quote(entry.message(LOG_ERRORS.status).text(LOG_ERRORS.message));
    if (record) failures.set(record, new Error(`Cloud Logging refused them: ${reason}`));
  }
  return failures.size > 0 ? failures : undefined;
}
