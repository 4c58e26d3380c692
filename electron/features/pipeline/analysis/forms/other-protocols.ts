import { intervalOf, listenAddress, listenField } from './fields';
import { literal, required, type ComponentForm, type FormField } from './form';

const zipkinForm: ComponentForm = {
  id: 'zipkin-receiver',
  title: 'Receive Zipkin',
  description: 'Takes Zipkin v2 spans, in JSON or protobuf.',
  kind: 'receivers',
  signals: ['traces'],
  fields: [listenField('localhost:9411')],
  build: (values) => ({ type: 'zipkin', name: 'local', config: { endpoint: listenAddress(values) } }),
};

const JAEGER_PROTOCOLS: FormField[] = [
  { name: 'grpc', label: 'gRPC', initial: 'localhost:14250' },
  { name: 'thrift_http', label: 'Thrift over HTTP', initial: 'localhost:14268' },
  { name: 'thrift_compact', label: 'Compact Thrift over UDP', initial: 'localhost:6831' },
  { name: 'thrift_binary', label: 'Binary Thrift over UDP', initial: 'localhost:6832' },
];

const jaegerForm: ComponentForm = {
  id: 'jaeger-receiver',
  title: 'Receive Jaeger',
  description: "Takes spans from Jaeger's clients and agents. Empty an address to leave its protocol out.",
  kind: 'receivers',
  signals: ['traces'],
  fields: JAEGER_PROTOCOLS,
  build(values) {
    const chosen = JAEGER_PROTOCOLS.filter(({ name }) => values[name]);
    required(chosen[0]?.name, 'Enter at least one address.');
    const protocols = Object.fromEntries(chosen.map(({ name }) => [name, { endpoint: literal(values[name] ?? '') }]));
    return { type: 'jaeger', name: 'local', config: { protocols } };
  },
};

const statsdForm: ComponentForm = {
  id: 'statsd-receiver',
  title: 'Receive StatsD',
  description: 'Takes StatsD and DogStatsD over UDP. Timings become histograms.',
  kind: 'receivers',
  signals: ['metrics'],
  fields: [listenField('localhost:8125'), { name: 'interval', label: 'Add up every', initial: '5s' }],
  build: (values) => ({
    type: 'statsd',
    name: 'local',
    config: {
      endpoint: listenAddress(values),
      aggregation_interval: intervalOf(values),
      enable_simple_tags: true,
      timer_histogram_mapping: ['timing', 'histogram'].map((type) => ({
        statsd_type: type,
        observer_type: 'histogram',
      })),
    },
  }),
};

const carbonForm: ComponentForm = {
  id: 'carbon-receiver',
  title: 'Receive Graphite',
  description: "Takes Graphite's plain text over TCP.",
  kind: 'receivers',
  signals: ['metrics'],
  fields: [listenField('localhost:2003')],
  build: (values) => ({ type: 'carbon', name: 'local', config: { endpoint: listenAddress(values) } }),
};

const fileLogForm: ComponentForm = {
  id: 'file-log-receiver',
  title: 'Follow log files',
  description: 'Reads what is written to log files, through rotation.',
  kind: 'receivers',
  signals: ['logs'],
  fields: [
    { name: 'include', label: 'Files', placeholder: '/var/log/shop/*.log' },
    { name: 'service', label: 'Service', placeholder: 'shop' },
    {
      name: 'start',
      label: 'Start at',
      options: [
        { value: 'end', label: 'The end' },
        { value: 'beginning', label: 'The beginning' },
      ],
    },
    { name: 'firstLine', label: 'First line', placeholder: '^\\d{4}-', hint: 'A regex, for entries of several lines.' },
  ],
  build: ({ include, service, start = 'end', firstLine }) => ({
    type: 'file_log',
    name: service ?? '',
    config: {
      include: [literal(required(include, 'Enter a path or a pattern.'))],
      start_at: start,
      ...(service && { resource: { 'service.name': literal(service) } }),
      ...(firstLine && { multiline: { line_start_pattern: literal(firstLine) } }),
    },
  }),
};

const zipkinExporterForm: ComponentForm = {
  id: 'zipkin-exporter',
  title: 'Send to Zipkin',
  description: 'Sends spans on to a Zipkin server.',
  kind: 'exporters',
  signals: ['traces'],
  fields: [{ name: 'endpoint', label: 'URL', placeholder: 'http://localhost:9411/api/v2/spans' }],
  build: ({ endpoint }) => ({
    type: 'zipkin',
    name: 'server',
    config: { endpoint: literal(required(endpoint, "Enter the URL of the server's span API.")) },
  }),
};

export const otherProtocolForms = [zipkinForm, jaegerForm, statsdForm, carbonForm, fileLogForm, zipkinExporterForm];
