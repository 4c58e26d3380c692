import { randomBytes } from 'node:crypto';
import { appendFileSync, copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { RetryableError } from '../../../electron/otlp/errors';
import { startExtension } from '../../support/components';
import { tempFolder } from '../../support/engine';
import { createReceiver, eventually } from '../../support/scraping';
import { attributesOf, itemsOf } from '../../support/telemetry';

async function follow(folder: string, config = {}, context = {}) {
  const quick = {
    include: [join(folder, '*.log')],
    start_at: 'beginning',
    poll_interval: '5ms',
    force_flush_period: '20ms',
  };
  const created = await createReceiver('filelog', { ...quick, ...config });
  Object.assign(created.context, context);
  onTestFinished(() => created.receiver.shutdown?.());
  await created.receiver.start!();
  const logs = () => itemsOf(...created.batches);
  const bodies = (...expected) => eventually(() => expect(logs().map(({ body }) => body)).toEqual(expected));
  return { ...created, logs, bodies };
}

async function logFile(content: string | Uint8Array) {
  const folder = await tempFolder();
  writeFileSync(join(folder, 'a.log'), content);
  return { folder, path: join(folder, 'a.log') };
}

const read = async (content: string | Uint8Array, config = {}) => follow((await logFile(content)).folder, config);

describe('files', () => {
  test('starts at the end of what is there, and reads later files whole', async () => {
    const { folder, path } = await logFile('old\n');
    const { bodies, logs } = await follow(folder, {
      start_at: 'end',
      include: [`${folder}/**/*.log`],
      exclude: [`${folder}/**/x*`],
    });
    appendFileSync(path, '  new \r\n\n');
    await bodies('new');
    mkdirSync(join(folder, 'in'));
    writeFileSync(join(folder, 'in/x.log'), 'excluded\n');
    writeFileSync(join(folder, 'in/y.log'), 'no newline');
    await bodies('new', 'no newline');
    expect(attributesOf(logs()[1])).toEqual({ 'log.file.name': 'y.log' });
  });

  test.each(['*.log', '*'])('follows rotation by renaming, copying and truncating, with %s', async (pattern) => {
    const { folder, path } = await logFile('one\n');
    const { bodies } = await follow(folder, { include: [join(folder, pattern)] });
    await bodies('one');
    renameSync(path, `${path}.1`);
    appendFileSync(`${path}.1`, 'two\n');
    writeFileSync(path, 'three\n');
    await bodies('one', 'two', 'three');
    copyFileSync(path, `${path}.2`);
    writeFileSync(path, 'longer than before\n');
    await bodies('one', 'two', 'three', 'longer than before');
    writeFileSync(path, 'short\n');
    await bodies('one', 'two', 'three', 'longer than before', 'short');
  });

  test('finds in the copy what was written just before a truncation', async () => {
    const { folder, path } = await logFile('one\n');
    const { bodies } = await follow(folder, { include: [join(folder, '*')], max_concurrent_files: 1 });
    await bodies('one');
    writeFileSync(`${path}.1`, 'one\ntwo\n');
    writeFileSync(path, '');
    await bodies('one', 'two');
    appendFileSync(`${path}.1`, 'three\n');
    await bodies('one', 'two', 'three');
  });

  test('carries on after a restart, with an entry that was unfinished', async () => {
    const { folder, path } = await logFile('one\ntw');
    const storage = await startExtension('file_storage', { directory: await tempFolder() });
    const config = { storage: 'file_storage', force_flush_period: 0, include_file_record_number: true };
    const first = await follow(folder, config, { extension: () => storage });
    await first.bodies('one');
    await first.receiver.shutdown!();
    appendFileSync(path, 'o\n');
    writeFileSync(join(folder, 'b.log'), 'three\n');
    const second = await follow(folder, { ...config, start_at: 'end' }, { extension: () => storage });
    await second.bodies('two', 'three');
    expect(attributesOf(second.logs()[0])['log.file.record_number']).toBe(2n);
  });

  test('waits for a busy pipeline, and loses nothing of a long file', async () => {
    const lines = Array.from({ length: 3000 }, (_, index) => `${index} ${'é'.repeat(100)}`);
    const taken: string[] = [];
    let calls = 0;
    const next = async (batch) => {
      if (++calls === 2) throw new RetryableError('busy', 1);
      taken.push(...itemsOf(batch).map(({ body }) => body));
    };
    const { refusals } = await follow((await logFile(lines.join('\n'))).folder, {}, { next });
    await eventually(() => expect(taken).toHaveLength(3000));
    expect(taken).toEqual(lines);
    expect(refusals).toEqual(['busy']);
  });
});

describe('gzip files', () => {
  test('are read beside plain ones, however long, and as they grow', async () => {
    const lines = Array.from({ length: 3000 }, (_, index) => `${index} ${randomBytes(100).toString('hex')}`);
    const packed = gzipSync(`${lines.join('\n')}\n`);
    const { folder, path } = await logFile('plain\n');
    writeFileSync(`${path}.gz`, packed.subarray(0, 200_000));
    const config = { include: [join(folder, '*')], compression: 'auto', force_flush_period: 0 };
    const { logs, bodies, refusals } = await follow(folder, config);
    await eventually(() => expect(logs().length).toBeGreaterThan(1000));
    appendFileSync(`${path}.gz`, Buffer.concat([packed.subarray(200_000), gzipSync('second member\n')]));
    await bodies('plain', ...lines, 'second member');
    expect(refusals).toEqual([]);
  });

  test('repeat nothing of the file that rotation made them from', async () => {
    const { folder, path } = await logFile('one\n');
    const { bodies } = await follow(folder, { include: [join(folder, '*')], compression: 'auto' });
    await bodies('one');
    writeFileSync(`${path}.1.gz`, gzipSync('one\ntwo\n'));
    rmSync(path);
    await bodies('one', 'two');
  });

  test('carry on after a restart', async () => {
    const { folder, path } = await logFile(gzipSync('one\n'));
    const storage = await startExtension('file_storage', { directory: await tempFolder() });
    const start = () => follow(folder, { storage: 'file_storage', compression: 'gzip' }, { extension: () => storage });
    const first = await start();
    await first.bodies('one');
    await first.receiver.shutdown!();
    appendFileSync(path, gzipSync('two\n'));
    await (await start()).bodies('two');
  });

  test('are reported when damaged, and the others are read', async () => {
    const { folder } = await logFile(Buffer.concat([gzipSync('lost\n').subarray(0, -8), Buffer.alloc(8, 1)]));
    writeFileSync(join(folder, 'b.log'), gzipSync('kept\n'));
    const { bodies, refusals } = await follow(folder, { compression: 'gzip' });
    await bodies('kept');
    expect(refusals).toEqual(['a gzip file is damaged: incorrect data check']);
  });
});

describe('entries', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    [
      'a first line',
      '1 a\r\n  at x\r\n\r\n  at y\r\n2 b\r\n',
      { multiline: { line_start_pattern: '^\\d ' } },
      ['1 a\n  at x\n\n  at y', '2 b'],
    ],
    ['a last line', 'a\nb;\nc;\n', { multiline: { line_end_pattern: ';$', omit_pattern: true } }, ['a\nb', 'c']],
    ['a size limit', `a${'é'.repeat(9)}\nb\n`, { max_log_size: 16 }, [`a${'é'.repeat(7)}`, 'éé', 'b']],
    ['a UTF-8 mark', '\ufeffa\nb\n', {}, ['a', 'b']],
    ['a UTF-16 mark', utf16('\ufeff\u0a41\u4e00\r\n\u010a😀'), {}, ['\u0a41\u4e00', '\u010a😀']],
    ['utf-16be', utf16('\u4e00\u0a41\nb\n').swap16(), { encoding: 'utf-16be' }, ['\u4e00\u0a41', 'b']],
    ['windows-1252', Buffer.from([0x80, 0xe9, 10]), { encoding: 'windows-1252' }, ['€é']],
    ['shift_jis', Buffer.from([0x93, 0xfa, 0x96, 0x7b, 10]), { encoding: 'shift_jis' }, ['日本']],
  ])('with %s', async (_name, content, config, expected) => {
    const { bodies, refusals } = await read(content, config);
    await bodies(...expected);
    expect(refusals).toEqual([]);
  });

  test('says when lines end in CR alone', async () => {
    const { bodies, refusals } = await read('a\rb\r');
    await bodies('a\rb');
    expect(refusals).toEqual(['lines seem to end in CR alone, and are read as one entry']);
  });

  test('says when a file is not text in its encoding', async () => {
    const { folder } = await logFile(Buffer.from('caf\xe9\n', 'latin1'));
    writeFileSync(join(folder, 'b.log'), gzipSync('packed\n'));
    const { bodies, refusals } = await follow(folder);
    await bodies('caf\ufffd');
    expect(refusals).toEqual(['a file is gzip, which is not read', 'an entry does not look like utf-8 text']);
  });
});

describe('operators', () => {
  const through = (content: string, operators: string) =>
    read(content, { include_file_name: false, operators: parse(operators) });

  test('parse JSON lines, and keep a line that is not JSON', async () => {
    const line = { msg: 'paid', ts: 1700000000.25, level: 503, id: 7, ctx: { app: 'shop', trace: 'AB'.repeat(16) } };
    const { bodies, logs, batches, refusals } = await through(
      `${JSON.stringify(line)}\n{broken\nplain\nnoise\n`,
      `
- {type: filter, expr: 'body == "noise" or body contains "ai" and body not startsWith "p" and body not endsWith "}"'}
- type: json_parser
  if: body matches "^{"
  parse_ints: true
  timestamp: {parse_from: attributes.ts, layout_type: epoch, layout: s.ms}
  severity: {parse_from: attributes.level, mapping: {error: 5xx, info: [{min: 200, max: 399}]}, overwrite_text: true}
  trace: {trace_id: {parse_from: attributes.ctx.trace}}
- {type: move, from: attributes.msg, to: body, if: attributes.msg != nil}
- {type: copy, from: attributes.ctx.app, to: 'resource["service.name"]', on_error: send_quiet}
- {type: remove, field: attributes.ctx, on_error: send_quiet, output: last}
- {type: add, field: body, value: skipped}
- {type: add, id: last, field: attributes.env.name, value: dev}`,
    );
    await bodies('paid', '{broken', 'plain');
    expect(logs()[0]).toMatchObject({
      time: 1_700_000_000_250_000_000n,
      severityNumber: 17,
      severityText: 'ERROR',
      traceId: 'ab'.repeat(16),
    });
    expect(attributesOf(logs()[0])).toEqual({
      ts: 1700000000.25,
      level: 503n,
      id: 7n,
      env: { entries: [{ key: 'name', value: 'dev' }] },
    });
    expect(batches[0].resources.map(({ resource }) => attributesOf(resource))).toEqual([
      { 'service.name': 'shop' },
      {},
    ]);
    expect(refusals).toEqual(['json_parser: the text is not valid JSON']);
  });

  test.each([
    ['2023-11-14 23:13:20,5', "layout: '%Y-%m-%d %H:%M:%S,%L', location: Europe/Paris"],
    ['2023-11-14T17:13:20.500-05:00', "layout_type: gotime, layout: '2006-01-02T15:04:05.999999999Z07:00'"],
    ['14/Nov/2023:22:13:20.500 +0000', "layout_type: gotime, layout: '02/Jan/2006:15:04:05.000 -0700'"],
    ['2023-11-15 03:43:20.5 IST', "layout: '%F %T.%L %Z', location: UTC, time_zone_locations: {IST: Asia/Kolkata}"],
    ['1700000000500', 'layout_type: epoch, layout: ms'],
  ])('read the time %s', async (time, layout) => {
    const { bodies, logs, refusals } = await through(
      `other\n${time}|Warning|low\n`,
      `
- {type: regex_parser, regex: '^(?P<time>.+)\\|(?P<level>.+)\\|(?P<text>.+)$', body: attributes.text, on_error: drop}
- {type: time_parser, parse_from: attributes.time, ${layout}}
- {type: severity_parser, parse_from: attributes.level}`,
    );
    await bodies('low');
    expect(logs()[0]).toMatchObject({ time: 1_700_000_000_500_000_000n, severityNumber: 13, severityText: 'Warning' });
    expect(refusals).toEqual(['regex_parser: the regex does not match']);
  });

  test('route each format to its parser, and drop what fits no route', async () => {
    const { bodies, logs, batches, refusals } = await through(
      `msg="card declined" logger=pay\n7;"a;b"\nnoise\n1;2;3\n`,
      `
- type: router
  routes:
    - {expr: 'body contains "="', output: pairs, attributes: {format: logfmt}}
    - {expr: 'body contains ";"', output: [row]}
- {type: key_value_parser, id: pairs, body: attributes.msg, scope_name: {parse_from: attributes.logger}, output: end}
- {type: csv_parser, id: row, header: 'id,text', header_delimiter: ',', delimiter: ';', body: attributes.text}
- {type: noop, id: end}`,
    );
    await bodies('card declined', 'a;b', '1;2;3');
    expect(logs().map(attributesOf)).toEqual([
      { format: 'logfmt', msg: 'card declined', logger: 'pay' },
      { id: '7', text: 'a;b' },
      {},
    ]);
    expect(batches[0].resources[0].scopes.map(({ scope }) => scope.name)).toEqual(['pay', '']);
    expect(refusals).toEqual([expect.stringMatching(/^row: .*the row has 3 fields and the header 2/)]);
  });

  test('take a default route, and a CSV header from an attribute', async () => {
    const { bodies, logs } = await through(
      '"a,b\n',
      `
- {type: router, routes: [{expr: 'body == ""', output: other}], default: add}
- {type: add, id: other, field: body, value: wrong}
- {type: add, field: attributes.columns, value: 'x,y'}
- {type: csv_parser, header_attribute: columns, ignore_quotes: true, body: attributes.y}
- {type: scope_name_parser, parse_from: attributes.missing}`,
    );
    await bodies('b');
    expect(attributesOf(logs()[0])).toEqual({ columns: 'x,y', x: '"a', y: 'b' });
  });

  test('flatten, retain and replace', async () => {
    const line = { msg: '\x1b[1;31mcard 4111-1234\x1b[0m', ctx: { user: 'ann', key: 'secret' }, pid: 1 };
    const { bodies, logs, batches, refusals } = await through(
      `${JSON.stringify(line)}\n`,
      `
- {type: json_parser, body: attributes.msg}
- {type: add, field: resource.team, value: pay}
- {type: flatten, field: attributes.ctx}
- {type: flatten, field: attributes.pid}
- {type: retain, fields: [attributes.user, attributes.pid, attributes.absent, resource]}
- {type: regex_replace, field: body, regex_name: ansi_control_sequences}
- {type: regex_replace, field: body, regex: '\\d+-(\\d+)', replace_with: '*$1'}`,
    );
    await bodies('card *1234');
    expect(attributesOf(logs()[0])).toEqual({ user: 'ann', pid: 1 });
    expect(attributesOf(batches[0].resources[0].resource)).toEqual({ team: 'pay' });
    expect(refusals).toEqual(['flatten: attributes.pid is not a map']);
  });

  test('recombine hands on an unfinished entry after force_flush_period, and joins across polls', async () => {
    const recombine = { type: 'recombine', combine_field: 'body', is_last_entry: 'body == "end"' };
    await (await read('a\nb\n', { operators: [{ ...recombine, force_flush_period: '10ms' }] })).bodies('a\nb');
    const { folder, path } = await logFile('end\na\n');
    const { bodies } = await follow(folder, { operators: [{ ...recombine, force_flush_period: '1h' }] });
    await bodies('end');
    appendFileSync(path, 'end\n');
    await bodies('end', 'a\nend');
  });

  test('file_output writes an entry as the Collector does', async () => {
    const path = join(await tempFolder(), 'out.json');
    const time = { type: 'time_parser', parse_from: 'body', layout_type: 'epoch', layout: 'ms' };
    await read('1700000000120\n', { operators: [time, { type: 'file_output', path }] });
    await eventually(() =>
      expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({
        observed_timestamp: expect.stringMatching(/^20.*Z$/),
        timestamp: '2023-11-14T22:13:20.12Z',
        body: '1700000000120',
        attributes: { 'log.file.name': 'a.log' },
        severity: 0,
        scope_name: '',
      }),
    );
  });

  test('such as container are passed by with a warning, when they have a mistake', async () => {
    const operators = [
      { type: 'container', format: 'podman' },
      { type: 'add', field: 'body', value: 'new' },
    ];
    const { bodies, warned } = await read('old\n', { operators, id: 'input' });
    await bodies('new');
    expect(warned).toEqual(['operators.0', 'id']);
  });

  test.each([
    ['operators: [{type: jsn_parser}]', /operators.0.type.*json_parser/],
    ['operators: [{type: recombine, combine_field: body, output: noop}, {type: noop}]', /either is_first_entry or/],
    ['operators: [{type: csv_parser}]', /either header or header_attribute/],
    ['operators: [{type: key_value_parser, delimiter: " "}]', /must differ/],
    ['operators: [{type: regex_replace, field: body}]', /either regex or regex_name/],
    ['operators: [{type: flatten, field: body}]', /a key inside body/],
    ['compression: zip', /gzip or auto/],
    ['operators: [{type: json_parser, parse_form: body}]', /parse_form: unknown key/],
    ['operators: [{type: remove, field: level}]', /"level" is not a field/],
    ['operators: [{type: regex_parser, regex: "a("}]', /not an RE2/],
    ['operators: [{type: regex_parser, regex: a}]', /needs a named group/],
    ['operators: [{type: noop, if: "size(body) > 1"}]', /unknown function "size"/],
    ['operators: [{type: noop, output: gone}]', /later operator/],
    ['operators: [{type: time_parser, parse_from: body, layout: "%Q"}]', /%Q is not a time directive/],
    ['encoding: ebcdic', /"ebcdic" is not an encoding/],
    ['max_log_size: lots', /not a size/],
  ])('a config with %s is an error', async (yaml, message) => {
    await expect(createReceiver('file_log', { include: ['a.log'], ...parse(yaml) })).rejects.toThrow(message);
  });

  test('an option with no effect is a warning', async () => {
    const operators = [{ type: 'regex_parser', regex: '(?P<a>.)', cache: { size: 1 } }];
    const { warned } = await createReceiver('file_log', { include: ['a.log'], operators, delete_after_read: true });
    expect(warned).toEqual(['operators.0.cache', 'delete_after_read']);
  });
});
