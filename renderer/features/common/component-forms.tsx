/** Opens the small forms that add a component to the running config, from any view. */
import { CircleSlash, EyeOff } from 'lucide-react';
import { createContext, useContext, type ReactNode } from 'react';
import { createStore, useStore } from 'zustand';
import type { FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import type { Signal } from '../../../electron/otlp/model';
import { builtInField } from '../../../electron/store/search/syntax/terms';
import { useViewId } from '../../state/location';
import { MenuItem } from '../../ui/overlays/Menu';

export interface FormRequest {
  /** The id of one of `COMPONENT_FORMS`. */
  form: string;
  values?: FormValues;
  /** The pipelines of these signals are ticked at first. */
  signals?: Signal[];
}

const store = createStore<{ request?: FormRequest }>(() => ({}));

export const useFormRequest = (): FormRequest | undefined => useStore(store, ({ request }) => request);
export const openComponentForm = (request: FormRequest): void => store.setState({ request });
export const closeComponentForm = (): void => store.setState({ request: undefined });

/** The attribute that a value lies in, however deep. A mask goes by this key, which a search key need not be. */
export const OwningAttribute = createContext<string | undefined>(undefined);

/** True inside a map, an array or a span event. Search reaches there, and the Drop form and log columns do not. */
export const IsInnerValue = createContext(false);

export function MaskMenuItem(): ReactNode {
  const key = useContext(OwningAttribute);
  if (key === undefined) return null;
  return (
    <MenuItem icon={EyeOff} onSelect={() => openComponentForm({ form: 'mask', values: { key } })}>
      Mask this attribute…
    </MenuItem>
  );
}

/** For the menu of a span's or log's value. `field` is its search key. */
export function DropMenuItem({ field, value }: { field: string; value: string }): ReactNode {
  const view = useViewId();
  const isInner = useContext(IsInnerValue);
  if (isInner || (view !== 'traces' && view !== 'logs')) return null;
  const builtIn = builtInField({ scope: 'any', key: field });
  if (builtIn && builtIn !== 'service' && (builtIn !== 'name' || view === 'logs')) return null;
  const key = field.replace(/^(attr|resource)\./, '');
  const drop = builtIn ? { field: builtIn, value } : { field: 'attribute', key, value };
  return (
    <MenuItem icon={CircleSlash} onSelect={() => openComponentForm({ form: 'drop', values: drop, signals: [view] })}>
      Drop {view === 'logs' ? 'logs' : 'spans'} like this…
    </MenuItem>
  );
}
