import { z } from 'zod';
import { parseCarbonLine, parseCarbonPath } from '../../formats/metric-lines';
import { distinctAttributes, toAttributes } from '../../otlp/attributes';
import { newMetric, newNumberPoint } from '../../otlp/create';
import { TEMPORALITY_CUMULATIVE, type Attribute, type Metric } from '../../otlp/model';
import { derivedGroup, nowInNanos } from '../component/batches/derived';
import { defineReceiver } from '../component/contract';
import { namedCaptures, regex } from '../component/matching/regex';
import { address, duration, noEffect } from '../component/schema/schemas';
import { senderAt, takeIn } from './intake';
import { LineServer, lineTransport, readLines } from './line-server';

const rule = z.strictObject({
  regexp: regex.refine(
    (pattern) => Object.keys(pattern.namedGroups()).every((name) => /^(?:key|name)_/.test(name)),
    'the name of each group must start with key_ or name_',
  ),
  name_prefix: z.string().default(''),
  labels: z.record(z.string(), z.string()).default({}),
  type: z.enum(['', 'gauge', 'cumulative']).default(''),
});

const parser = z
  .strictObject({
    type: z.enum(['plaintext', 'regex']).default('plaintext'),
    config: z.strictObject({ rules: z.array(rule).default([]), name_separator: z.string().default('') }).prefault({}),
  })
  .refine(
    ({ type, config }) => (type === 'regex') === config.rules.length > 0,
    'type: regex and config::rules go together',
  );

type Rules = z.output<typeof parser>['config'];

/** Receives Graphite's plain text. */
export const carbonReceiver = defineReceiver({
  type: 'carbon',
  signals: ['metrics'],
  config: z.strictObject({
    endpoint: address.prefault('localhost:2003'),
    transport: lineTransport.prefault('tcp'),
    tcp_idle_timeout: duration.prefault('30s'),
    parser: parser.prefault({}),
    dialer: noEffect(),
  }),
  create: (config, context) =>
    new LineServer(context, {
      ...config,
      idleTimeoutMs: config.tcp_idle_timeout,
      async receive(lines, sender) {
        const metrics = readLines(context, lines, sender.address, (line) => toMetric(line, config.parser.config));
        await takeIn(
          context,
          { signal: 'metrics', resources: [derivedGroup([], '', metrics)] },
          senderAt(sender.address, config.transport),
        );
      },
    }),
});

function toMetric(line: string, rules: Rules): Metric {
  const { path, value, time = nowInNanos() } = parseCarbonLine(line);
  const { name, attributes, isCumulative } = describePath(path, rules);
  const points = [{ ...newNumberPoint(), attributes, time, value }];
  const data: Metric['data'] = isCumulative
    ? { type: 'sum', temporality: TEMPORALITY_CUMULATIVE, isMonotonic: true, points }
    : { type: 'gauge', points };
  return { ...newMetric(), name, data };
}

function describePath(
  path: string,
  { rules, name_separator }: Rules,
): { name: string; attributes: Attribute[]; isCumulative?: boolean } {
  for (const { regexp, name_prefix, labels, type } of rules) {
    const groups = namedCaptures(regexp, path);
    if (!groups) continue;
    const nameParts = groups.filter(([group]) => group.startsWith('name_')).sort(([a], [b]) => (a < b ? -1 : 1));
    const keys = groups.filter(([group]) => group.startsWith('key_'));
    return {
      name: [name_prefix, ...nameParts.map(([, text]) => text)].join(name_separator) || path,
      attributes: distinctAttributes([
        ...keys.map(([group, value]) => ({ key: group.slice('key_'.length), value })),
        ...toAttributes(labels),
      ]),
      isCumulative: type === 'cumulative',
    };
  }
  return parseCarbonPath(path);
}
