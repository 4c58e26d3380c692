import { SIGNALS } from '../../../../otlp/model';
import { choices, listenAddress, listenField } from './fields';
import { literal, required, type ComponentForm, type FormField, type FormValues } from './form';

/** No address is filled in: telemetry goes only where the user says, and OTLP's usual ports are Spanlight's own. */
const serverFields = (label: string, placeholder: string): FormField[] => [
  { name: 'endpoint', label, placeholder },
  { name: 'auth', label: 'Authenticator', hint: 'Optional: the id of an extension, such as bearertokenauth/token.' },
];

const serverOf = ({ endpoint, auth }: FormValues): object => ({
  endpoint: literal(required(endpoint?.trim(), 'Enter where to send to.')),
  ...(auth && { auth: { authenticator: literal(auth) } }),
});

const otlpGrpcForm: ComponentForm = {
  id: 'otlp-grpc-exporter',
  title: 'Send OTLP over gRPC',
  description: 'Sends telemetry on to a collector or a backend.',
  kind: 'exporters',
  signals: SIGNALS,
  fields: [
    ...serverFields('Address', 'localhost:14317'),
    { name: 'security', label: 'Connection', options: choices({ tls: 'TLS', plain: 'Not encrypted' }) },
  ],
  build: (values) => ({
    type: 'otlp_grpc',
    name: 'server',
    config: { ...serverOf(values), ...(values.security === 'plain' && { tls: { insecure: true } }) },
  }),
};

const otlpHttpForm: ComponentForm = {
  id: 'otlp-http-exporter',
  title: 'Send OTLP over HTTP',
  description: 'Sends telemetry on to a collector or a backend. Each signal’s path, such as /v1/traces, is added.',
  kind: 'exporters',
  signals: SIGNALS,
  fields: [
    ...serverFields('URL', 'http://localhost:14318'),
    { name: 'encoding', label: 'Encoding', options: choices({ proto: 'Protobuf', json: 'JSON' }) },
  ],
  build: (values) => ({
    type: 'otlp_http',
    name: 'server',
    config: { ...serverOf(values), encoding: values.encoding },
  }),
};

const remoteWriteForm: ComponentForm = {
  id: 'remote-write-exporter',
  title: 'Send to Prometheus',
  description: 'Pushes metrics to a server that takes remote write.',
  kind: 'exporters',
  signals: ['metrics'],
  fields: serverFields('URL', 'http://localhost:9090/api/v1/write'),
  build: (values) => ({ type: 'prometheus_remote_write', name: 'server', config: serverOf(values) }),
};

const prometheusForm: ComponentForm = {
  id: 'prometheus-exporter',
  title: 'Serve metrics to Prometheus',
  description: 'Offers the latest metrics at /metrics, to be scraped.',
  kind: 'exporters',
  signals: ['metrics'],
  fields: [listenField('localhost:8889'), { name: 'namespace', label: 'Name prefix', hint: 'Optional.' }],
  build: (values) => ({
    type: 'prometheus',
    name: 'local',
    config: { endpoint: listenAddress(values), ...(values.namespace && { namespace: literal(values.namespace) }) },
  }),
};

const fileForm: ComponentForm = {
  id: 'file-exporter',
  title: 'Write to a file',
  description: 'Adds OTLP/JSON lines to a file, which can be imported later. What the file holds already is kept.',
  kind: 'exporters',
  signals: SIGNALS,
  fields: [{ name: 'path', label: 'File', placeholder: '/tmp/telemetry.jsonl', hint: 'Its folder must exist.' }],
  build: ({ path }) => ({
    type: 'file',
    name: 'local',
    config: { path: literal(required(path, 'Enter the path of a file.')), append: true },
  }),
};

const debugForm: ComponentForm = {
  id: 'debug-exporter',
  title: 'Print for debugging',
  description: 'Prints what leaves the pipeline. Click the exporter in the graph to read it.',
  kind: 'exporters',
  signals: SIGNALS,
  fields: [
    {
      name: 'verbosity',
      label: 'Print',
      options: choices({ normal: 'A line an item', detailed: 'Everything', basic: 'Counts' }),
    },
  ],
  build: ({ verbosity = 'normal' }) => ({ type: 'debug', name: verbosity, config: { verbosity } }),
};

export const exporterForms = [otlpGrpcForm, otlpHttpForm, fileForm, debugForm, prometheusForm, remoteWriteForm];
