/** Sends log events to CloudWatch Logs, and makes the groups and streams that are missing. */
import { z } from 'zod';
import { REQUEST_LIMITS, type LogEvent, type LogStream } from '../../../formats/cloudwatch/log-events';
import type { Mapping } from '../../../formats/vendor-records/mapping';
import type { Batch } from '../../../otlp/model';
import type { ComponentContext, Exporter } from '../../component/contract';
import { scalarText } from '../../component/schema/scalar-text';
import { sendingExporter } from '../../component/sending';
import { sendRecords, type Failures, type Request } from '../../component/sending/records';
import { AwsError, AwsSession, sendingConfigOf, sessionFields } from './session';

const LOGS = { name: 'logs', endpointVariable: 'AWS_ENDPOINT_URL_CLOUDWATCH_LOGS' };
const RETENTION_DAYS = [
  0, 1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653,
];
const TAG_CHARACTERS = String.raw`[\p{L}\p{Z}\p{N}_.:/=+\-@]`;
const tagText = (longest: number): [RegExp, string] => [
  new RegExp(`^${TAG_CHARACTERS}{1,${longest}}$`, 'u'),
  `takes 1 to ${longest} letters, digits, spaces and _.:/=+-@`,
];

const section = z.strictObject({
  ...sessionFields,
  log_retention: z
    .int()
    .refine((days) => RETENTION_DAYS.includes(days), `is not one of ${RETENTION_DAYS.join(', ')}`)
    .default(0),
  tags: z
    .record(z.string().regex(...tagText(128)), scalarText.pipe(z.string().regex(...tagText(256))))
    .refine((tags) => Object.keys(tags).length <= 50, 'takes at most 50 tags')
    .default({}),
});

/** Tells CloudWatch to make metrics of the events that are in the embedded metric format. */
export const EMF_HEADERS = { 'x-amzn-logs-format': 'json/emf' };

export const logStreamFields = section.shape;

type Config = z.output<typeof section>;

const index = z.number().nullish();
const rejectedInfo = z.object({
  tooOldLogEventEndIndex: index,
  expiredLogEventEndIndex: index,
  tooNewLogEventStartIndex: index,
});

const isOfType = (error: unknown, type: string): boolean => error instanceof AwsError && error.type === type;

class LogStreams {
  /** Groups made here whose retention is yet to be set, in case that call fails at first. */
  private readonly withoutRetention = new Set<string>();

  constructor(
    private readonly session: AwsSession,
    private readonly config: Config,
    private readonly headers: Record<string, string>,
  ) {}

  async put(events: Request<LogEvent>, abort: AbortSignal): Promise<Failures<LogEvent>> {
    const [{ logGroupName, logStreamName }] = events;
    const logEvents = events.map(({ timestamp, message }) => ({ timestamp, message }));
    const put = (): ReturnType<AwsSession['call']> =>
      this.call('PutLogEvents', { logGroupName, logStreamName, logEvents }, abort);
    const answer = await put().catch(async (error: unknown) => {
      if (!isOfType(error, 'ResourceNotFoundException')) throw error;
      await this.create(events[0], abort);
      return put();
    });
    const info = rejectedInfo.parse(answer.rejectedLogEventsInfo ?? {});
    const causeAt = (place: number): string | false =>
      (place < (info.tooOldLogEventEndIndex ?? 0) && 'they are too old') ||
      (place < (info.expiredLogEventEndIndex ?? 0) && 'they are older than the log group’s retention') ||
      (place >= (info.tooNewLogEventStartIndex ?? Infinity) && 'they are too far ahead');
    const failures: Failures<LogEvent> = new Map();
    for (const [place, event] of events.entries()) {
      const cause = causeAt(place);
      if (cause) failures.set(event, new Error(`CloudWatch rejected them, since ${cause}`));
    }
    return failures;
  }

  /** The stream comes first, since a role may be allowed to make streams but not groups. */
  private async create({ logGroupName, logStreamName }: LogStream, abort: AbortSignal): Promise<void> {
    const { tags, log_retention: retentionInDays } = this.config;
    const made = (action: string, request: object): Promise<boolean> =>
      this.call(action, request, abort).then(
        () => true,
        (error: unknown) =>
          isOfType(error, 'ResourceAlreadyExistsException') ? false : Promise.reject(error as Error),
      );
    const makeStream = async (): Promise<void> => {
      if (this.withoutRetention.has(logGroupName)) {
        await this.call('PutRetentionPolicy', { logGroupName, retentionInDays }, abort).catch((error: unknown) => {
          if (error instanceof AwsError) this.withoutRetention.delete(logGroupName);
          throw error;
        });
        this.withoutRetention.delete(logGroupName);
      }
      await made('CreateLogStream', { logGroupName, logStreamName });
    };
    await makeStream().catch(async (error: unknown) => {
      if (!isOfType(error, 'ResourceNotFoundException')) throw error;
      const isNew = await made('CreateLogGroup', { logGroupName, ...(Object.keys(tags).length > 0 && { tags }) });
      if (isNew && retentionInDays > 0) this.withoutRetention.add(logGroupName);
      await makeStream();
    });
  }

  private call(action: string, request: object, abort: AbortSignal): ReturnType<AwsSession['call']> {
    const headers = { 'content-type': 'application/x-amz-json-1.1', 'x-amz-target': `Logs_20140328.${action}` };
    return this.session.call('/', { ...headers, ...this.headers }, request, abort);
  }
}

export function logEventExporter(
  config: Config,
  context: ComponentContext,
  toEvents: (batch: Batch) => Mapping<LogEvent>,
  headers: Record<string, string> = {},
): Exporter {
  const session = new AwsSession(LOGS, config, context);
  const streams = new LogStreams(session, config, headers);
  return sendingExporter(sendingConfigOf(config), context, {
    address: () => session.address,
    start: () => session.start(),
    shutdown: () => session.shutdown(),
    send: sendRecords<LogEvent>({
      map(outgoing) {
        const mapping = toEvents(outgoing.batch());
        const cut = mapping.records.filter(({ isCut }) => isCut).length;
        if (cut > 0) context.logger.warn(`Cut ${cut} log event(s) to 256 KiB`);
        return mapping;
      },
      limits: () => REQUEST_LIMITS,
      post: (events, _outgoing, abort) => streams.put(events, abort),
    }),
  });
}
