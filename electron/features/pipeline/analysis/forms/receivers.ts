import { choices, intervalOf, wordsOf } from './fields';
import { literal, required, type ComponentForm } from './form';

const prometheusForm: ComponentForm = {
  id: 'prometheus-receiver',
  title: 'Scrape Prometheus targets',
  description: 'Reads the metrics pages of your services.',
  kind: 'receivers',
  signals: ['metrics'],
  fields: [
    {
      name: 'targets',
      label: 'Targets',
      placeholder: 'localhost:8080',
      hint: 'Each as host:port, with commas between.',
    },
    { name: 'job', label: 'Job', initial: 'local', hint: 'Becomes the name of the service.' },
    { name: 'path', label: 'Path', initial: '/metrics' },
    { name: 'interval', label: 'Scrape every', initial: '10s' },
  ],
  build(values) {
    const targets = wordsOf(values.targets).map(literal);
    required(targets[0], 'Enter a target.');
    const job = {
      job_name: literal(required(values.job, 'Enter a name for the job.')),
      scrape_interval: intervalOf(values),
      ...(values.path && { metrics_path: literal(values.path) }),
      static_configs: [{ targets }],
    };
    return { type: 'prometheus', name: values.job ?? '', config: { config: { scrape_configs: [job] } } };
  },
};

const BASIC_SCRAPERS = ['cpu', 'memory', 'load'];

const hostMetricsForm: ComponentForm = {
  id: 'host-metrics-receiver',
  title: 'Measure this machine',
  description: 'Reports the CPU, memory and load of the machine that Spanlight runs on.',
  kind: 'receivers',
  signals: ['metrics'],
  fields: [
    { name: 'scope', label: 'Disks, network', options: choices({ all: 'Measure too', basic: 'Leave out' }) },
    { name: 'interval', label: 'Measure every', initial: '10s' },
  ],
  build(values) {
    const names = values.scope === 'basic' ? BASIC_SCRAPERS : [...BASIC_SCRAPERS, 'disk', 'filesystem', 'network'];
    const scrapers = Object.fromEntries(names.map((name) => [name, {}]));
    return { type: 'host_metrics', name: 'local', config: { collection_interval: intervalOf(values), scrapers } };
  },
};

export const receiverForms = [prometheusForm, hostMetricsForm];
