import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { AttributeView } from '../../../electron/features/common/contract';
import { frameOfAttributes } from '../../../electron/features/source/analysis/code-attributes';
import type { Lookup } from '../../../electron/features/source/contract';
import type { Frame } from '../../../electron/formats/log-text/stack-frame';
import { useApi } from '../../state/queries';
import { Section } from '../../ui/layout/Pane';
import { Excerpt, NoSource, SourceLink } from './SourceParts';

/** A URL holds only so much, and no real name or path is longer. */
const LONGEST = 1000;

function useLookup({ name, location }: Frame): UseQueryResult<Lookup> {
  const params = { name: name.slice(0, LONGEST), location: location.slice(0, LONGEST) };
  return useApi('GET /api/source/file', { params, ignoresSession: true });
}

export function FrameLink({ frame }: { frame: Frame }): ReactNode {
  const { data } = useLookup(frame);
  return (
    <span className="mono source-frame">
      {frame.name} <SourceLink location={frame.location} lookup={data} />
    </span>
  );
}

function Code({ frame }: { frame: Frame }): ReactNode {
  const { data, error } = useLookup(frame);
  return (
    <Section title="Code">
      <FrameLink frame={frame} />
      <Excerpt file={data?.file} />
      <NoSource problem={data?.problem} error={error} />
    </Section>
  );
}

/** The place that a span's or a log's `code.*` attributes name, if they name one. */
export function CodeSection({ attributes }: { attributes: AttributeView[] }): ReactNode {
  const frame = frameOfAttributes(attributes);
  return frame && <Code frame={frame} />;
}
