/** Fills in `expected` from a real Collector, for the cases that lack it or, with `--all`, for every case. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { outputOf, readCases, requestsOf, waitOf, wiringOf, type ParityCase } from './cases';

const CASES_PER_START = 60;
const PATIENCE_MS = 8000;
const { values: flags, positionals: files } = parseArgs({
  allowPositionals: true,
  options: { all: { type: 'boolean' }, why: { type: 'boolean' } },
});
const binary = process.env.SPANLIGHT_OTELCOL ?? '';
if (!binary || files.length === 0) throw new Error('Usage: SPANLIGHT_OTELCOL=BINARY npm run parity:record -- FILE...');

/** Each case has its own receiver, pipelines and file. Their ids end in `case` and its index. */
function configFor(cases: ParityCase[], folder: string): object {
  const telemetry = { metrics: { level: 'none' }, logs: { encoding: 'json', sampling: { enabled: false } } };
  const service = { telemetry, pipelines: {} };
  const config = { receivers: {}, processors: {}, connectors: {}, exporters: {}, service };
  cases.forEach((each, index) => {
    const tag = `case${index}`;
    const { processors, connectors, pipelines } = wiringOf(each, `otlp/${tag}`, `file/${tag}`, tag);
    config.receivers[`otlp/${tag}`] = { protocols: { http: { endpoint: '127.0.0.1:0' } } };
    config.exporters[`file/${tag}`] = { path: join(folder, tag), flush_interval: '100ms' };
    Object.assign(config.processors, processors);
    Object.assign(config.connectors, connectors);
    Object.assign(service.pipelines, pipelines);
  });
  return config;
}

/** `addresses` is absent if the Collector would not start. */
async function start(config: object, folder: string) {
  const file = join(folder, 'config.yaml');
  writeFileSync(file, JSON.stringify(config));
  const child = spawn(binary, ['--config', file], { env: { TZ: 'UTC' }, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  const found = new Map<string, string>();
  const complaints: string[] = [];
  const ready = new Promise<typeof found>((resolve) => {
    createInterface(child.stderr).on('line', (line) => {
      if (!line.startsWith('{"')) return void complaints.push(line);
      const entry = JSON.parse(line);
      if (entry.msg === 'Starting HTTP server') found.set(entry['otelcol.component.id'], entry.endpoint);
      if (entry.msg.startsWith('Everything is ready')) resolve(found);
    });
  });
  const addresses = await Promise.race([ready, closed.then(() => undefined)]);
  /** Gives whether it had crashed. */
  const stop = async () => {
    const hadCrashed = child.exitCode !== null;
    child.kill();
    await Promise.race([closed, setTimeout(PATIENCE_MS, undefined, { ref: false })]);
    child.kill('SIGKILL');
    return hadCrashed;
  };
  return { addresses, complaints, stop };
}

async function isAccepted(address: string, { signal }: ParityCase, requests: object[]): Promise<boolean> {
  let accepted = true;
  for (const request of requests) {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(request) };
    // A panic in a component closes the connection, and some input sends one into an endless loop.
    const patience = { signal: AbortSignal.timeout(PATIENCE_MS) };
    const response = await fetch(`http://${address}/v1/${signal}`, { ...post, ...patience }).catch(() => undefined);
    if (response?.ok !== true) accepted = false;
  }
  return accepted;
}

/** Returns the groups of cases that need another start, since one of these was invalid. */
async function record(cases: ParityCase[], all: ParityCase[], folder: string): Promise<ParityCase[][]> {
  const { addresses, complaints, stop } = await start(configFor(cases, folder), folder);
  if (!addresses) {
    const blamed = cases.filter((_, i) => cases.length === 1 || new RegExp(`case${i}\\b`).test(complaints.join('\n')));
    if (blamed.length === 0) return [cases.slice(0, cases.length / 2), cases.slice(cases.length / 2)];
    for (const each of blamed) each.expected = { invalid: true };
    if (flags.why) console.log(`${blamed.map(({ name }) => name).join(', ')}: ${complaints.join('\n')}\n`);
    return [cases.filter((each) => !blamed.includes(each))];
  }
  const accepted = await Promise.all(
    cases.map((each, index) => isAccepted(addresses.get(`otlp/case${index}`)!, each, requestsOf(each, all))),
  );
  await setTimeout(Math.max(...cases.map(waitOf)));
  const hadCrashed = await stop();
  // A panic outside a request ends the process, and with it the other cases.
  if (hadCrashed && cases.length > 1) return [cases.slice(0, cases.length / 2), cases.slice(cases.length / 2)];
  cases.forEach((each, index) => {
    const file = join(folder, `case${index}`);
    const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
    const documents = lines.map((line) => JSON.parse(line));
    each.expected = accepted[index] && !hadCrashed ? outputOf(each, documents) : { refused: true };
  });
  return [];
}

for (const file of files) {
  const all = readCases(file);
  const wanted = all.filter(({ expected }) => flags.all || expected === undefined);
  const groups: ParityCase[][] = [];
  for (let at = 0; at < wanted.length; at += CASES_PER_START) groups.push(wanted.slice(at, at + CASES_PER_START));
  // The list grows while it is walked.
  for (const group of groups) {
    if (group.length === 0) continue;
    const folder = mkdtempSync(join(tmpdir(), 'spanlight-parity-'));
    groups.push(...(await record(group, all, folder).finally(() => rmSync(folder, { recursive: true }))));
  }
  writeFileSync(file, all.map((each) => `${JSON.stringify(each)}\n`).join(''));
  console.log(`${file}: recorded ${wanted.length} of ${all.length} cases`);
}
