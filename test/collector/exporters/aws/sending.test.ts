import { expect, test } from 'vitest';
import { signerOf, useAwsEnv } from '../../../support/aws';
import { httpBackend } from '../../../support/backends';
import { PATIENTLY } from '../../../support/collector';
import { startExporter } from '../../../support/components';
import { counter, point } from '../../../support/metric-points';
import { log, logs, metrics, span, spanId, traces } from '../../../support/telemetry';
import { NOW } from './support';

const STREAM = { log_group_name: 'app', log_stream_name: 'one', raw_log: true };
const HOUR = 3_600_000_000_000n;
const json = (body, status = 200, headers = {}) => ({ status, headers, body: JSON.stringify(body) });
const actionOf = ({ headers }) => headers['x-amz-target'].replace('Logs_20140328.', '');

async function sendTo(type: string, config, batches, answer?, env = {}) {
  const { origin, requests } = await httpBackend(answer);
  useAwsEnv(origin, env);
  const quick = { region: 'eu-west-1', endpoint: origin, retry_on_failure: { initial_interval: '1ms' } };
  const { exporter, logged } = await startExporter(type, { ...quick, ...config });
  for (const batch of batches) await exporter.export(batch);
  const delivery = () => exporter.delivery(batches[0].signal);
  await expect.poll(() => delivery().queued, PATIENTLY).toBe(0);
  await exporter.shutdown();
  return {
    requests,
    bodies: () => requests.map(({ body }) => JSON.parse(body)),
    logged: logged.join('\n'),
    ...delivery(),
  };
}

const spans = (count: number) => Array.from({ length: count }, (_, index) => span({ spanId: spanId(index + 1) }));

test('X-Ray gets 50 segments a request, again only what it throttled, and what it refuses is reported', async () => {
  const unprocessed = [
    { Id: spanId(3), ErrorCode: 'ThrottledException' },
    { Id: spanId(4), ErrorCode: 'InvalidTraceId', Message: 'Invalid segment' },
  ];
  const answers = [
    json({ UnprocessedTraceSegments: unprocessed }),
    json({ message: 'slow down' }, 400, { 'x-amzn-errortype': 'ThrottledException:http://internal' }),
  ];
  const batch = traces([...spans(60), span({ attrs: { big: 'x'.repeat(70_000) } })]);
  const result = await sendTo('awsxray', {}, [batch], (_, index) => answers[index]);
  expect(result.bodies().map((body) => body.TraceSegmentDocuments.length)).toEqual([50, 10, 11]);
  expect(result).toMatchObject({ sent: 59, failed: 2 });
  expect(result.logged).toMatch(/InvalidTraceId: Invalid segment/);
  expect(result.requests[0].url).toBe('/TraceSegments');
  expect(signerOf(result.requests[0])).toBe('AKIDMADEUP eu-west-1 xray');
});

test('a refusal is not retried or logged with the token, and max_retries limits the rest', async () => {
  const env = { AWS_SESSION_TOKEN: 'made-up-token' };
  const denied = await sendTo(
    'awsxray',
    {},
    [traces(spans(2))],
    () => json({ message: 'bad made-up-token' }, 403),
    env,
  );
  expect([denied.requests.length, denied.failed, denied.lastError]).toEqual([
    1,
    2,
    expect.stringMatching(/403: bad \[REDACTED]$/),
  ]);
  const down = await sendTo('awsxray', { max_retries: 2 }, [traces(spans(1))], () => json({}, 500));
  expect([down.requests.length, down.failed]).toEqual([3, 1]);
});

test('a page that is not the service is no success', async () => {
  expect(await sendTo('awsxray', {}, [traces(spans(1))], () => ({ body: '<html>' }))).toMatchObject({
    sent: 0,
    failed: 1,
  });
});

test('a missing region or credential is named', async () => {
  await expect(sendTo('awsxray', { region: '' }, [])).rejects.toThrow('needs a region');
  const env = { AWS_ACCESS_KEY_ID: undefined, AWS_REGION: 'eu-west-1' };
  const result = await sendTo('awsxray', { region: '', max_retries: 0 }, [traces(spans(1))], undefined, env);
  expect([result.requests, result.lastError]).toEqual([[], expect.stringContaining('no AWS credentials')]);
});

test('a missing group is made with its tags and retention, even if that is throttled', async () => {
  const missing = json({ __type: 'com.amazonaws#ResourceNotFoundException' }, 400);
  const answers = [missing, missing, json({}), json({ __type: 'ThrottlingException' }, 400), missing];
  const config = { ...STREAM, log_retention: 7, tags: { team: 'shop' } };
  const result = await sendTo('awscloudwatchlogs', config, [logs([log({ time: NOW })])], (_, index) => answers[index]);
  expect(result.requests.map(actionOf).join(' ')).toBe(
    'PutLogEvents CreateLogStream CreateLogGroup PutRetentionPolicy PutLogEvents PutRetentionPolicy CreateLogStream PutLogEvents',
  );
  expect(result.bodies().slice(2, 4)).toEqual([
    { logGroupName: 'app', tags: { team: 'shop' } },
    { logGroupName: 'app', retentionInDays: 7 },
  ]);
  expect([result.sent, signerOf(result.requests[0])]).toEqual([1, 'AKIDMADEUP eu-west-1 logs']);
});

test('log events keep to the limits of count, size, age and order', async () => {
  const sizesFor = async (records) => {
    const result = await sendTo('awscloudwatchlogs', STREAM, [logs(records)]);
    const times = result.bodies().flatMap(({ logEvents }) => logEvents.map(({ timestamp }) => timestamp));
    expect(times).toEqual(times.toSorted());
    return [result.bodies().map(({ logEvents }) => logEvents.length), result.failed];
  };
  const many = (count, body) => Array.from({ length: count }, () => log({ time: NOW, body }));
  expect(await sizesFor(many(10_001, 'a'))).toEqual([[10_000, 1], 0]);
  // Eight of these are exactly 1 MiB, with 26 bytes for each.
  expect(await sizesFor(many(9, 'a'.repeat(131_072 - 26)))).toEqual([[8, 1], 0]);
  expect(await sizesFor(many(8, 'a'.repeat(131_072 - 25)))).toEqual([[7, 1], 0]);
  const aged = [0n, -25n, -15n * 24n, 3n].map((hours) => log({ time: NOW + hours * HOUR }));
  expect(await sizesFor([...aged, ...many(1, '')])).toEqual([[1, 1], 3]);
});

test('the events that CloudWatch rejects are counted once each', async () => {
  const rejectedLogEventsInfo = { tooOldLogEventEndIndex: 1, expiredLogEventEndIndex: 2, tooNewLogEventStartIndex: 5 };
  const batch = logs(Array.from({ length: 6 }, () => log({ time: NOW })));
  const result = await sendTo('awscloudwatchlogs', STREAM, [batch], () => json({ rejectedLogEventsInfo }));
  expect(result).toMatchObject({ sent: 3, failed: 3, logged: expect.stringContaining('too old') });
});

test('a retried total keeps its growth', async () => {
  const batches = [10n, 14n, 21n].map((value) => metrics([counter('orders', [point({ time: NOW, value })])]));
  const result = await sendTo('awsemf', {}, batches, (_, index) => json({}, index === 0 ? 503 : 200));
  expect(result.bodies().map(({ logEvents }) => JSON.parse(logEvents[0].message).orders)).toEqual([4, 4, 7]);
  expect(result.requests[0].headers['x-amzn-logs-format']).toBe('json/emf');
});
