import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { toggleGroupKey } from '../../state/key-lists';
import { useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';
import { KeyPicker } from '../common/KeyPicker';
import type { Grouping } from './question';

const MOST_SUGGESTIONS = 60;

/** Nearly every record has its own value of these. */
const makesGroups = (key: string): boolean => key !== 'duration' && key !== 'span_id';

export function GroupKeys({ grouping: { signal, by } }: { grouping: Grouping }): ReactNode {
  return (
    <>
      <Popover label="Group by" align="start" trigger={<Button icon={Plus}>Group by</Button>}>
        {(close) => (
          <KeyPicker
            signal={signal}
            placeholder="Find an attribute to group by"
            chosen={by}
            isOffered={makesGroups}
            onToggle={(key) => {
              toggleGroupKey(key);
              close();
            }}
          />
        )}
      </Popover>
      {by.map((key) => (
        <button
          key={key}
          type="button"
          className="key-chip chosen"
          aria-label={`Stop grouping by ${key}`}
          onClick={() => toggleGroupKey(key)}
        >
          <span className="truncate">{key}</span>
          <X />
        </button>
      ))}
    </>
  );
}

/** Fills the room under the one group that there is without a key. */
export function SuggestedKeys({ signal }: Pick<Grouping, 'signal'>): ReactNode {
  const { data } = useApi('GET /api/search/keys', { params: { signal, limit: MOST_SUGGESTIONS } });
  return (
    <div className="suggested-keys" role="group" aria-label="Keys to group by">
      <p className="faint">Choose a key to compare its values</p>
      {data?.completions.filter(makesGroups).map((key) => (
        <button key={key} type="button" className="key-chip" onClick={() => toggleGroupKey(key)}>
          <span className="truncate">{key}</span>
        </button>
      ))}
    </div>
  );
}
