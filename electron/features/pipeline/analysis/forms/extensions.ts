import { choices, listenAddress, listenField } from './fields';
import { IncompleteForm, literal, required, type ComponentForm, type FormValues } from './form';

const SERVERS = [
  ['health_check', 13133, 'Health check', 'Answers with status 200 while the pipelines are ready.'],
  ['zpages', 55679, 'Debug pages', 'Serves zPages about the running pipelines, from /debug/servicez.'],
  ['pprof', 1777, 'Profiler', 'Serves CPU and heap profiles of Spanlight’s engine, under /debug/pprof.'],
] as const;

const serverForms = SERVERS.map(([type, port, title, description]): ComponentForm => ({
  id: `${type}-extension`,
  title,
  description,
  kind: 'extensions',
  signals: [],
  fields: [listenField(`localhost:${port}`)],
  build: (values) => ({ type, name: 'local', config: { endpoint: listenAddress(values) } }),
}));

function tokenOf({ source, variable = '', filename }: FormValues): object {
  if (source === 'file') return { filename: literal(required(filename, 'Enter the path of a file.')) };
  if (!/^[a-z_]\w*$/i.test(variable)) throw new IncompleteForm('Enter the name of a variable, not the token itself.');
  return { token: `\${env:${variable}}` };
}

const bearerTokenForm: ComponentForm = {
  id: 'bearer-token-extension',
  title: 'Bearer token',
  description:
    'A token for the receivers and exporters that name it as their authenticator. It stays out of the config.',
  kind: 'extensions',
  signals: [],
  fields: [
    { name: 'source', label: 'Read it from', options: choices({ env: 'The environment', file: 'A file' }) },
    {
      name: 'variable',
      label: 'Variable',
      placeholder: 'OTLP_TOKEN',
      hint: 'Unless it was set when Spanlight started, there is no token.',
      isShown: ({ source }) => source !== 'file',
    },
    { name: 'filename', label: 'File', placeholder: '/run/secrets/token', isShown: ({ source }) => source === 'file' },
  ],
  build: (values) => ({ type: 'bearertokenauth', name: 'token', config: tokenOf(values) }),
};

export const extensionForms = [...serverForms, bearerTokenForm];
