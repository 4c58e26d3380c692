import { Bookmark, BookmarkCheck, EyeOff, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { SavedSearch } from '../../../electron/features/search/contract';
import { loneTerm } from '../../../electron/features/search/analysis/search-text';
import { currentView, goTo, setParams, useViewId } from '../../state/location';
import {
  forgetSearch,
  saveSearch,
  setNoiseFilter,
  useNoiseSignal,
  useSavedSearches,
} from '../../state/search-settings';
import { Badge, Button, IconButton } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';
import { attempt } from '../../ui/overlays/Toast';

const LONGEST_NAME = 200;

interface PanelProps {
  q: string;
  close: () => void;
}

function SaveForm({ q, close }: PanelProps): ReactNode {
  const view = useViewId();
  const [name, setName] = useState('');
  return (
    <form
      className="inline"
      onSubmit={(event) => {
        event.preventDefault();
        attempt(saveSearch({ name: name.trim() || q.slice(0, LONGEST_NAME), view, q }), 'Search saved');
        close();
      }}
    >
      <input
        className="text-field spacer"
        aria-label="Name"
        placeholder="Name this search"
        maxLength={LONGEST_NAME}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <Button type="submit" variant="primary">
        Save
      </Button>
    </form>
  );
}

function HideButton({ q, close }: PanelProps): ReactNode {
  const signal = useNoiseSignal();
  const term = loneTerm(q);
  if (!signal || !term) return null;
  const hide = (): void => {
    attempt(setNoiseFilter({ signal, term, enabled: true }).then(() => setParams({ q: '' })));
    close();
  };
  return (
    <Button icon={EyeOff} onClick={hide}>
      Always hide <code className="truncate">{term}</code>
    </Button>
  );
}

export function openSavedSearch({ view, q }: SavedSearch): void {
  if (currentView() === view) setParams({ q });
  else goTo(view, { q });
}

function SavedRow({ search, close }: { search: SavedSearch; close: () => void }): ReactNode {
  const { name, view, q } = search;
  function open(): void {
    close();
    openSavedSearch(search);
  }
  return (
    <li className="menu-item">
      <button type="button" className="saved-search" onClick={open}>
        <span className="truncate">{name}</span>
        {name !== q && <code className="truncate muted">{q}</code>}
      </button>
      <Badge>{view}</Badge>
      <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => attempt(forgetSearch(search))} />
    </li>
  );
}

export function SavedSearches({ q }: { q: string }): ReactNode {
  const view = useViewId();
  const saved = useSavedSearches();
  const isSaved = saved.some((search) => search.view === view && search.q === q);
  const trigger = <IconButton icon={isSaved ? BookmarkCheck : Bookmark} label="Saved searches" />;
  return (
    <Popover label="Saved searches" trigger={trigger}>
      {(close) => (
        <>
          <h2>Saved searches</h2>
          {q !== '' && !isSaved && <SaveForm q={q} close={close} />}
          {q === '' && saved.length === 0 && <p className="muted">None yet. Type a search, then save it here.</p>}
          {saved.length > 0 && (
            <ul>
              {saved.map((search) => (
                <SavedRow key={`${search.view} ${search.name}`} search={search} close={close} />
              ))}
            </ul>
          )}
          <HideButton q={q} close={close} />
        </>
      )}
    </Popover>
  );
}
