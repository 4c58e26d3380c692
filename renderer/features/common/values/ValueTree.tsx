import { ChevronRight } from 'lucide-react';
import { useContext, useState, type ReactNode } from 'react';
import type { AttributeView, ValueView } from '../../../../electron/features/common/contract';
import { stripTerminalCodes } from '../../../../electron/formats/log-text/terminal-codes';
import { attributeKey } from '../../../../electron/store/search/syntax/terms';
import { formatCount, plural } from '../../../ui/format';
import { Field } from '../../../ui/layout/Pane';
import { IsInnerValue, OwningAttribute } from '../component-forms';
import { ValueMenu } from './ValueMenu';

const PREVIEW_CHARACTERS = 400;
const ENTRIES_AT_A_TIME = 200;
const OPEN_DEPTH = 2;

/** A string that would pass for another type, or for nothing, is shown in quotes. */
const isAmbiguous = (text: string): boolean =>
  text.trim() === '' || text === 'true' || text === 'false' || !Number.isNaN(Number(text));

function Scalar({ value, field }: { value: Extract<ValueView, { text: string }>; field?: string }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const { type, text: sent } = value;
  const text = stripTerminalCodes(sent);
  const isLong = text.length > PREVIEW_CHARACTERS;
  const preview = isLong ? `${text.slice(0, PREVIEW_CHARACTERS).toWellFormed()}…` : text;
  return (
    <>
      {isWhole ? (
        <pre className="value-whole" tabIndex={0}>
          {text}
        </pre>
      ) : (
        <ValueMenu value={sent} field={isLong ? undefined : field} className={`mono value-${type}`}>
          <span title={type}>{type === 'string' && isAmbiguous(preview) ? `"${preview}"` : preview}</span>
        </ValueMenu>
      )}
      {type === 'bytes' && <span className="value-type">bytes, base64</span>}
      {text !== sent && <span className="value-type">terminal codes hidden</span>}
      {isLong && (
        <button type="button" className="link" onClick={() => setWhole(!isWhole)}>
          {isWhole ? 'Show less' : `Show all ${formatCount(text.length)} characters`}
        </button>
      )}
    </>
  );
}

function childrenOf(value: ValueView): AttributeView[] {
  if (value.type === 'array') return value.items.map((item, index) => ({ key: String(index), value: item }));
  return value.type === 'map' ? value.entries : [];
}

/** A search goes into a map by a dotted path, and an array's key stands for each of its items. */
function Children({ of, field, depth }: { of: ValueView; field?: string; depth?: number }): ReactNode {
  const fieldOf = (key: string): string | undefined => (of.type === 'map' ? field && `${field}.${key}` : field);
  // The items of a body that is an array have no key.
  const isUnnamed = field === 'body' && of.type === 'array';
  return (
    <IsInnerValue.Provider value={true}>
      <AttributeList attributes={childrenOf(of)} fieldOf={isUnnamed ? undefined : fieldOf} depth={depth} />
    </IsInnerValue.Provider>
  );
}

function Entry({
  entry: { key, value },
  field,
  depth,
}: {
  entry: AttributeView;
  field?: string;
  depth: number;
}): ReactNode {
  const [isOpen, setOpen] = useState(depth < OPEN_DEPTH);
  if (value.type !== 'array' && value.type !== 'map') {
    return (
      <Field name={key}>
        <ValueTree value={value} field={field} />
      </Field>
    );
  }
  const entries = childrenOf(value);
  return (
    <>
      <Field name={key}>
        <button type="button" className="value-toggle" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {value.type} · {plural(entries.length, value.type === 'map' ? 'key' : 'item')}
          <ChevronRight className="chevron" />
        </button>
      </Field>
      {isOpen && entries.length > 0 && (
        <dd className="nested">
          <Children of={value} field={field} depth={depth + 1} />
        </dd>
      )}
    </>
  );
}

interface AttributeListProps {
  attributes: AttributeView[];
  /** Where a search finds these keys. Without it, values can only be copied. */
  searchScope?: 'attr' | 'resource';
  /** The same, for keys that are not a record's or a resource's own. */
  fieldOf?: (key: string) => string | undefined;
  depth?: number;
}

export function AttributeList({ attributes, searchScope, fieldOf, depth = 0 }: AttributeListProps): ReactNode {
  const [limit, setLimit] = useState(ENTRIES_AT_A_TIME);
  const owner = useContext(OwningAttribute);
  return (
    <>
      <dl className="fields">
        {attributes.slice(0, limit).map((entry) => (
          <OwningAttribute.Provider key={entry.key} value={owner ?? (searchScope && entry.key)}>
            <Entry
              entry={entry}
              field={searchScope ? attributeKey(entry.key, searchScope) : fieldOf?.(entry.key)}
              depth={depth}
            />
          </OwningAttribute.Provider>
        ))}
      </dl>
      {attributes.length > limit && (
        <button type="button" className="link" onClick={() => setLimit(limit * 2)}>
          Show more ({formatCount(attributes.length - limit)} left)
        </button>
      )}
    </>
  );
}

/** Any value, with its type in sight. */
export function ValueTree({ value, field }: { value: ValueView; field?: string }): ReactNode {
  if ('text' in value) return <Scalar value={value} field={field} />;
  const entries = childrenOf(value);
  if (entries.length > 0) return <Children of={value} field={field} />;
  return <span className="faint">{value.type === 'empty' ? 'empty' : `empty ${value.type}`}</span>;
}
