import { ChevronLeft, ChevronRight, Copy, RefreshCw } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { ExportedItem, ExporterView } from '../../../../electron/features/pipeline/contract';
import { useApi } from '../../../state/queries';
import { Badge, Button, IconButton } from '../../../ui/controls/controls';
import { Section } from '../../../ui/layout/Pane';
import { copyText } from '../../../ui/overlays/Toast';
import { Loaded } from '../../common/query-states';
import { Code, isJson } from '../../common/values/ReadableValues';
import { ServiceName } from '../../common/values/ValueMenu';
import './vendor-preview.css';

const KINDS = ['lost', 'changed', 'renamed'] as const;
const TONES = { lost: 'warning', changed: 'accent', renamed: undefined } as const;

const ATTRIBUTE = /^(.*?attributes)\[(".*")\]$/s;

/** Keys of the same attributes share their brackets: `attributes["a", "b"]`. */
function listed(fields: string[]): string {
  const byOwner = Map.groupBy(fields, (field) => ATTRIBUTE.exec(field)?.[1] ?? '');
  return [...byOwner]
    .map(([owner, own]) =>
      owner ? `${owner}[${own.map((field) => field.replace(ATTRIBUTE, '$2')).join(', ')}]` : own.join(', '),
    )
    .join(', ');
}

/** The fields that share a fate share a line. */
function Notes({ notes }: Pick<ExportedItem, 'notes'>): ReactNode {
  const sorted = KINDS.flatMap((kind) => notes.filter((note) => note.kind === kind));
  const groups = Map.groupBy(sorted, ({ kind, detail }) => `${kind} ${detail}`);
  if (groups.size === 0) return <p className="muted">The format loses and renames nothing of this item.</p>;
  return (
    <ul className="vendor-notes" aria-label="What the format does to the item">
      {[...groups].map(
        ([key, [first, ...rest]]) =>
          first && (
            <li key={key}>
              <Badge tone={TONES[first.kind]}>{first.kind}</Badge>
              <div>
                <code>{listed([first, ...rest].map(({ field }) => field))}</code>
                {first.kind === 'renamed' ? (
                  <code className="muted"> → {first.detail}</code>
                ) : (
                  <p className="muted">{first.detail}</p>
                )}
              </div>
            </li>
          ),
      )}
    </ul>
  );
}

function Item({ item: { documents, notes, error } }: { item: ExportedItem }): ReactNode {
  if (error) return <p className="note error">It can’t be sent: {error}</p>;
  return (
    <>
      {documents.length === 0 && <p className="note">Nothing is sent for this item.</p>}
      {documents.map(({ destination, text }, index) => (
        <div key={index} className="vendor-document">
          <div className="inline">
            <span className="muted spacer">{destination}</span>
            <IconButton icon={Copy} label="Copy the document" onClick={() => copyText(text)} />
          </div>
          {isJson(text) ? <Code text={text} language="json" /> : <pre tabIndex={0}>{text}</pre>}
        </div>
      ))}
      {documents.length + notes.length > 0 && <Notes notes={notes} />}
    </>
  );
}

function Items({ items }: { items: ExportedItem[] }): ReactNode {
  const [index, setIndex] = useState(0);
  const item = items[index];
  if (!item) return <p className="muted">Nothing has reached this exporter yet.</p>;
  return (
    <div className="vendor-preview">
      <div className="inline">
        <strong className="truncate spacer">{item.title || '(empty)'}</strong>
        <ServiceName service={item.service} />
        <IconButton icon={ChevronLeft} label="Newer item" disabled={index === 0} onClick={() => setIndex(index - 1)} />
        <span className="faint vendor-place">
          {index + 1} of {items.length}
        </span>
        <IconButton
          icon={ChevronRight}
          label="Older item"
          disabled={index === items.length - 1}
          onClick={() => setIndex(index + 1)}
        />
      </div>
      <Item item={item} />
    </div>
  );
}

/** It stands still while it is read, and follows the traffic only for as long as it is empty. */
export function VendorPreview({ pipeline, exporter }: { pipeline: string; exporter: ExporterView }): ReactNode {
  const query = useApi('GET /api/pipelines/{pipeline}/exporters/{exporter}/items', {
    params: { pipeline, exporter: exporter.id },
    ignoresSession: true,
  });
  const { refetch, data, dataUpdatedAt } = query;
  const isAwaited = data?.items.length === 0;
  useEffect(() => {
    if (isAwaited) void refetch();
  }, [isAwaited, refetch, exporter.sent, exporter.failed]);
  const refresh = (
    <Button variant="ghost" icon={RefreshCw} onClick={() => void refetch()}>
      Newest
    </Button>
  );
  return (
    <Section title="What the vendor would receive" action={data?.items.length ? refresh : undefined}>
      <Loaded query={query}>{({ items }) => <Items key={dataUpdatedAt} items={items} />}</Loaded>
    </Section>
  );
}
