import type { ReactNode, SubmitEvent } from 'react';
import { costText } from '../../../electron/features/conversation/analysis/cost';
import type { ModelPrice } from '../../../electron/features/conversation/contract';
import { call } from '../../api/client';
import { refreshRoute, useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';
import { attempt } from '../../ui/overlays/Toast';
import { Loaded } from '../common/query-states';
import { CONVERSATION } from './use-conversation';

const FIELDS = [
  { name: 'input', label: 'Input' },
  { name: 'cachedInput', label: 'Cached input', placeholder: 'As input' },
  { name: 'output', label: 'Output' },
] as const;

async function storePrice(model: string, price?: ModelPrice): Promise<void> {
  const others = (await call('GET /api/model-prices')).prices.filter((other) => other.model !== model);
  await call('PUT /api/model-prices', { body: { prices: price ? [...others, price] : others } });
  await refreshRoute(CONVERSATION);
}

function PriceForm({ model, close }: { model: string; close: () => void }): ReactNode {
  const query = useApi('GET /api/model-prices');
  const price = query.data?.prices.find((each) => each.model === model);

  function save(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const amount = (name: string): number => Number(form.get(name));
    const cachedInput = form.get('cachedInput') === '' ? undefined : amount('cachedInput');
    attempt(storePrice(model, { model, input: amount('input'), output: amount('output'), cachedInput }).then(close));
  }

  return (
    <Loaded query={query}>
      {() => (
        <form className="price-form" onSubmit={save}>
          <p>
            What <strong>{model}</strong> costs, in US dollars for a million tokens. It applies to every session.
          </p>
          <div className="price-fields">
            {FIELDS.map(({ name, label, ...optional }) => (
              <label key={name}>
                {label}
                <input
                  className="text-field"
                  type="number"
                  min={0}
                  step="any"
                  name={name}
                  required={!('placeholder' in optional)}
                  autoFocus={name === 'input'}
                  defaultValue={price?.[name]}
                  {...optional}
                />
              </label>
            ))}
          </div>
          <footer className="inline">
            <span className="spacer" />
            {price && <Button onClick={() => attempt(storePrice(model).then(close))}>Remove</Button>}
            <Button type="submit" variant="primary">
              Save
            </Button>
          </footer>
        </form>
      )}
    </Loaded>
  );
}

/** The cost by the user's price, or the place to give one. */
export function PriceButton({ model, cost }: { model: string; cost?: number }): ReactNode {
  const trigger = (
    <button type="button" className="link" title={cost === undefined ? undefined : 'By your price. Click to change it'}>
      {cost === undefined ? 'Set price' : costText(cost)}
    </button>
  );
  return (
    <Popover label={`Price of ${model}`} trigger={trigger}>
      {(close) => <PriceForm model={model} close={close} />}
    </Popover>
  );
}
