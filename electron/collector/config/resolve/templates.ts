/** Expands each receiver `template/NAME[/instance]` into the components and pipelines that its template renders. */
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { didYouMean } from '../../../shared/suggest';
import { wouldNotStart } from '../../component/schema/reading';
import { ids, sections, typeOf } from '../document';
import { describePath } from '../problems';
import type { ConfigPath } from '../problems';
import { parseSection } from '../section/parse-section';
import { entriesOf, nested, nodeAt, toPlain } from '../tree';
import type { ConfigNode } from '../tree';
import { merge, splitKeys } from './merge';
import type { Resolution } from './resolution';
import { parseTemplate, renderTemplate } from './template-text';
import type { Template } from './template-text';
import { readYaml } from './yaml';

export const TEMPLATE_TYPE = 'template';

const renderedSchema = z.strictObject({
  receivers: sections.refine((map) => Object.keys(map).length > 0, 'a template needs at least one receiver'),
  processors: sections,
  pipelines: z.record(z.string(), z.strictObject({ receivers: ids, processors: ids })).optional(),
});
type Rendered = z.output<typeof renderedSchema> & { node: ConfigNode };
type Fail = (message: string, at?: ConfigPath) => undefined;

/** An instance with errors stays in the config as it was, so that the pipelines that name it raise no more. */
export function expandTemplates(config: ConfigNode, resolution: Resolution): ConfigNode {
  const templates = parseTemplates(config, resolution);
  let root = without(config, ['templates']);
  for (const [id, given] of entriesOf(nodeAt(config, ['receivers']))) {
    if (typeOf(id) !== TEMPLATE_TYPE) continue;
    const fail: Fail = (message, at = []) => void resolution.errors.push({ path: ['receivers', id, ...at], message });
    resolution.warnings.push({
      ...given.origin,
      path: ['receivers', id],
      message: wouldNotStart('it has no templates'),
    });
    const name = id.split('/')[1] ?? '';
    if (!templates.has(name)) fail(`templates::receivers has no "${name}"${didYouMean(name, templates.keys())}`);
    const template = templates.get(name);
    const rendered = template && render(template, given, resolution, fail);
    root = (rendered && instantiate(root, id, rendered, fail)) ?? root;
  }
  return root;
}

function parseTemplates(config: ConfigNode, { errors }: Resolution): Map<string, Template | undefined> {
  const section = nodeAt(config, ['templates']);
  const outline = z.strictObject({ receivers: z.record(z.string(), z.string()).optional() });
  errors.push(...parseSection(outline, section && toPlain(section), ['templates'], config).errors);

  const templates = new Map<string, Template | undefined>();
  for (const [name, { value }] of entriesOf(nodeAt(config, ['templates', 'receivers']))) {
    templates.set(name, undefined);
    try {
      if (typeof value === 'string' || value === null) templates.set(name, parseTemplate(value ?? ''));
    } catch (error) {
      errors.push({ path: ['templates', 'receivers', name], message: messageOf(error) });
    }
  }
  return templates;
}

function render(template: Template, given: ConfigNode, { budget }: Resolution, fail: Fail): Rendered | undefined {
  if (given.value !== null && !(given.value instanceof Map)) return fail("must be a map of the template's parameters");
  const unknown = [...entriesOf(given).keys()].filter((key) => !template.parameters.has(key));
  for (const key of unknown) fail(`the template has no such parameter${didYouMean(key, template.parameters)}`, [key]);

  let text = '';
  const missing = renderTemplate(template, given, (piece) => {
    budget.spend(1, piece.length, given.origin);
    text += piece;
  });
  for (const name of missing) fail(`the template needs the parameter "${name}"`);
  if (missing.length + unknown.length > 0) return undefined;

  const yaml = readYaml(text, () => given.origin, budget);
  const node = splitKeys(yaml.node);
  const { value, errors } =
    yaml.errors.length > 0 ? { ...yaml, value: undefined } : parseSection(renderedSchema, toPlain(node));
  for (const { path, message } of errors) {
    fail(['in what the template renders', describePath(path), message].filter(Boolean).join(': '));
  }
  return value && { ...value, node };
}

/** Each rendered id gains `/NAME[/instance]`, so that instances stay apart. */
function instantiate(root: ConfigNode, id: string, rendered: Rendered, fail: Fail): ConfigNode | undefined {
  const scoped = (name: string): string => `${name}${id.slice(TEMPLATE_TYPE.length)}`;
  const forward = `forward/${id}`;
  const { origin } = nodeAt(root, ['receivers', id]) ?? {};
  const list = (names: string[]): ConfigNode => ({ value: names.map((value) => ({ value, origin })), origin });
  const users = pipelinesListing(id, root);
  const partials = partialPipelines(rendered, new Set(users.map((user) => typeOf(user.id) ?? user.id)), fail);
  if (!partials) return undefined;

  const additions: [string[], ConfigNode][] = users.length > 0 ? [[['connectors', forward], { value: null }]] : [];
  for (const kind of ['receivers', 'processors']) {
    for (const [name, node] of entriesOf(nodeAt(rendered.node, [kind]))) additions.push([[kind, scoped(name)], node]);
  }
  for (const [name, { receivers, processors }] of partials) {
    const lists = { receivers: receivers.map(scoped), processors: processors.map(scoped), exporters: [forward] };
    const value = new Map(Object.entries(lists).map(([slot, names]) => [slot, list(names)]));
    additions.push([['service', 'pipelines', scoped(name)], { value, origin }]);
  }
  const clash = additions.find(([path]) => nodeAt(root, path));
  if (clash) return fail(`expands to ${describePath(clash[0])}, which the config already has`);

  for (const user of users) {
    const value = user.receivers.map((item) => (item.value === id ? { ...item, value: forward } : item));
    additions.push([['service', 'pipelines', user.id, 'receivers'], { value, origin }]);
  }
  return additions.reduce((tree, [path, node]) => merge(tree, nested(path, node)), without(root, ['receivers', id]));
}

function pipelinesListing(receiver: string, root: ConfigNode): { id: string; receivers: ConfigNode[] }[] {
  return [...entriesOf(nodeAt(root, ['service', 'pipelines']))].flatMap(([id, pipeline]) => {
    const receivers = nodeAt(pipeline, ['receivers'])?.value;
    return Array.isArray(receivers) && receivers.some(({ value }) => value === receiver) ? { id, receivers } : [];
  });
}

type PartialPipeline = [id: string, lists: Record<'receivers' | 'processors', string[]>];

/** Those of the signals that are asked for. A template with none sends all its receivers through all its processors. */
function partialPipelines(rendered: Rendered, signals: Set<string>, fail: Fail): PartialPipeline[] | undefined {
  const everything = { receivers: Object.keys(rendered.receivers), processors: Object.keys(rendered.processors) };
  const written = Object.entries(rendered.pipelines ?? {});
  if (written.length === 0) return [...signals].map((signal) => [signal, everything]);

  const faults = [...signals]
    .filter((signal) => !written.some(([name]) => typeOf(name) === signal))
    .map((signal) => `a ${signal} pipeline lists it, but the template has no ${signal} pipeline`);
  for (const [name, lists] of written) {
    for (const slot of ['receivers', 'processors'] as const) {
      for (const id of lists[slot].filter((each) => !everything[slot].includes(each))) {
        faults.push(
          `the template's pipeline ${name} lists "${id}", which is not among its ${slot}${didYouMean(id, everything[slot])}`,
        );
      }
    }
  }
  for (const fault of faults) fail(fault);
  return faults.length > 0 ? undefined : written.filter(([name]) => signals.has(typeOf(name) ?? ''));
}

function without(node: ConfigNode, [key = '', ...rest]: string[]): ConfigNode {
  const entries = new Map(entriesOf(node));
  const child = entries.get(key);
  if (child && rest.length > 0) entries.set(key, without(child, rest));
  else entries.delete(key);
  return { ...node, value: entries };
}
