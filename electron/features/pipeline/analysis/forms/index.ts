/** Small forms that add a component to a config's text. */
import type { Signal } from '../../../../otlp/model';
import { addValue, insertItem, readDocument, valueAt, writeYaml } from '../../../../shared/yaml-splice';
import { exporterForms } from './exporters';
import { extensionForms } from './extensions';
import { IncompleteForm, type ComponentForm, type FormValues, type NewComponent } from './form';
import { otherProtocolForms } from './other-protocols';
import { dropForm, maskForm, sampleForm, setAttributeForm } from './processors';
import { receiverForms } from './receivers';

/** In the order of the menu, which groups them by kind. */
export const COMPONENT_FORMS: readonly ComponentForm[] = [
  dropForm,
  maskForm,
  sampleForm,
  setAttributeForm,
  ...receiverForms,
  ...exporterForms,
  ...otherProtocolForms,
  ...extensionForms,
];

const MAX_NAME_LENGTH = 32;

export interface Addition {
  id: string;
  /** The whole config. */
  text: string;
  /** Only what is new, to be merged into another config. */
  snippet: string;
}

function freeId(type: string, name: string, isTaken: (id: string) => boolean): string {
  const words = name.toLowerCase().replace(/[^a-z\d]+/g, '-');
  const wanted = `${type}/${words.slice(0, MAX_NAME_LENGTH).replace(/^-|-$/g, '') || 'new'}`;
  let id = wanted;
  for (let number = 2; isTaken(id); number++) id = `${wanted}-${number}`;
  return id;
}

/** Last, where it sees what the viewer shows, but ahead of a closing `batch`. */
function placeIn(listed: unknown): number {
  return Array.isArray(listed) ? listed.findLastIndex((id) => !/^batch(\/|$)/.test(String(id))) + 1 : 0;
}

/** `owners` are the paths of the pipelines, or of the service, that are to list it. */
function declare(
  config: string,
  kind: ComponentForm['kind'],
  component: NewComponent,
  owners: string[][],
): { id: string; text: string; usage: string } {
  const document = readDocument(config);
  const id = freeId(component.type, component.name, (each) => valueAt(document, [kind, each]) !== undefined);
  let text = addValue(config, [kind, id], component.config);
  for (const owner of owners) {
    if (!valueAt(document, owner))
      throw new Error(`${owner.join('::')} is not written out in the config. Edit the YAML.`);
    const path = [...owner, kind];
    text = insertItem(text, path, placeIn(valueAt(document, path)), id);
  }
  return { id, text, usage: `under ${kind} in: ${owners.map((owner) => owner.at(-1)).join(', ')}` };
}

/** Declares the form's component and lists it in the pipelines, or in the service. Throws an Error that is fit to show. */
export function addComponent(
  config: string,
  form: ComponentForm,
  values: FormValues,
  pipelines: readonly { id: string; signal: Signal }[],
): Addition {
  const { kind } = form;
  if (pipelines.length === 0 && kind !== 'extensions') throw new IncompleteForm('Choose a pipeline.');
  const component = form.build(values, [...new Set(pipelines.map(({ signal }) => signal))]);
  const pathOf = ({ id }: { id: string }): string[] => ['service', 'pipelines', id];
  const first = declare(config, kind, component, kind === 'extensions' ? [['service']] : pipelines.map(pathOf));
  const { id } = first;

  const { companion } = component;
  const alsoIn = pipelines.filter(({ signal }) => signal === companion?.signal);
  if (!companion || alsoIn.length === 0) {
    const snippet = `${writeYaml({ [kind]: { [id]: component.config } })}\n# List it ${first.usage}\n`;
    return { id, text: first.text, snippet };
  }
  const second = declare(first.text, kind, companion, alsoIn.map(pathOf));
  const both = writeYaml({ [kind]: { [id]: component.config, [second.id]: companion.config } });
  return {
    id,
    text: second.text,
    snippet: `${both}\n# List ${id} ${first.usage}\n# List ${second.id} ${second.usage}\n`,
  };
}
