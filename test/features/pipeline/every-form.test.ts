import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../../electron/collector/config/load';
import { addComponent, COMPONENT_FORMS } from '../../../electron/features/pipeline/analysis/forms';

const defaults = await loadConfig({ config: ['resources/default-config.yaml'] });

/** What the form starts with or suggests, once for each answer to each of its choices. */
function answersTo({ fields }) {
  const usual = Object.fromEntries(
    fields.map(({ name, initial, placeholder, options }) => [name, initial ?? placeholder ?? options?.[0].value]),
  );
  const others = fields.flatMap(({ name, options = [] }) => options.slice(1).map(({ value }) => ({ [name]: value })));
  return [usual, ...others.map((other) => ({ ...usual, ...other }))];
}

function add(text: string, form, values) {
  const pipelines = form.signals.map((signal) => ({ id: signal, signal }));
  return addComponent(text, form, values, pipelines);
}

function setToken() {
  vi.stubEnv('OTLP_TOKEN', 'hunter2');
  onTestFinished(() => void vi.unstubAllEnvs());
}

test.each(COMPONENT_FORMS)('$title gives a valid config, in which its component is used', async (form) => {
  setToken();
  for (const values of answersTo(form)) {
    const { id, text } = add(defaults.editable.text, form, values);
    expect((await loadConfig({ config: [], text })).warnings).toEqual([]);
    const { service } = parse(text);
    const owners = form.kind === 'extensions' ? [service] : form.signals.map((signal) => service.pipelines[signal]);
    for (const owner of owners) expect(owner[form.kind]).toContain(id);
  }
});

test('all the forms fit in one config, on loopback, and an exporter can use the token', async () => {
  setToken();
  // On the usual port, it would send to the Zipkin receiver.
  const own = { 'zipkin-exporter': { endpoint: 'http://localhost:19411/api/v2/spans' } };
  const text = COMPONENT_FORMS.reduce(
    (config, form) => add(config, form, { ...answersTo(form)[0], ...own[form.id], auth: 'bearertokenauth/token' }).text,
    defaults.editable.text,
  );
  expect((await loadConfig({ config: [], text })).warnings).toEqual([]);
  const { extensions, exporters } = parse(text);
  expect(extensions['bearertokenauth/token']).toEqual({ token: '${env:OTLP_TOKEN}' });
  expect(exporters['otlp_http/server'].auth).toEqual({ authenticator: 'bearertokenauth/token' });
  const hosts = Array.from(text.matchAll(/([\w.]+):\d{4,5}\b/g), ([, host]) => host);
  expect(new Set(hosts)).toEqual(new Set(['localhost']));
});
