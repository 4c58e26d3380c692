import './preview.css';
import { useState, type ReactNode } from 'react';
import type { PreviewResponse, PreviewRequest } from '../../../../electron/features/pipeline/contract';
import { Loaded } from '../../common/query-states';
import { previewSentence } from '../wording';
import { ItemDiffs } from './ItemDiffs';
import { usePreview } from './trials';

const EXAMPLES_AT_FIRST = 2;

function PipelinePreview({ preview }: { preview: PreviewResponse['pipelines'][number] }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const { pipeline, examples } = preview;
  const first = [...Map.groupBy(examples, ({ outcome }) => outcome).values()].flatMap((alike) =>
    alike.slice(0, EXAMPLES_AT_FIRST),
  );
  return (
    <div className="preview-pipeline">
      <p className="inline">
        <span className={examples.length > 0 ? 'spacer upshot' : 'spacer muted'}>{previewSentence(preview)}</span>
        <span className="badge">{pipeline}</span>
      </p>
      <ItemDiffs items={isWhole ? examples : first} />
      {!isWhole && first.length < examples.length && (
        <button type="button" className="link" onClick={() => setWhole(true)}>
          More examples
        </button>
      )}
    </div>
  );
}

interface PreviewProps {
  /** Absent while the next one is being typed or checked. */
  request: PreviewRequest | undefined;
  /** The pipelines to show even if nothing differs in them. The default is all. */
  only?: string[];
}

/** What a config or a switch would do to recent traffic, with examples. */
export function Preview({ request, only }: PreviewProps): ReactNode {
  const query = usePreview(request);
  return (
    <div className="preview" role="group" aria-label="Preview" aria-busy={!request || query.isFetching}>
      <Loaded query={query}>
        {({ pipelines }) =>
          pipelines
            .filter(({ pipeline, examples }) => examples.length > 0 || (only?.includes(pipeline) ?? true))
            .sort((a, b) => Number(b.examples.length > 0) - Number(a.examples.length > 0))
            .map((preview) => <PipelinePreview key={preview.pipeline} preview={preview} />)
        }
      </Loaded>
    </div>
  );
}
