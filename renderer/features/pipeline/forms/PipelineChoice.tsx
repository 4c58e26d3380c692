import type { ReactNode } from 'react';
import type { PipelineView } from '../../../../electron/features/pipeline/contract';

interface PipelineChoiceProps {
  pipelines: PipelineView[];
  chosen: string[];
  onChange: (chosen: string[]) => void;
}

export function PipelineChoice({ pipelines, chosen, onChange }: PipelineChoiceProps): ReactNode {
  const toggle = (id: string): void =>
    onChange(chosen.includes(id) ? chosen.filter((each) => each !== id) : [...chosen, id]);
  return (
    <>
      <span>Pipelines</span>
      <div className="pipeline-choice" role="group" aria-label="Pipelines">
        {pipelines.map(({ id }) => (
          <label key={id}>
            <input type="checkbox" checked={chosen.includes(id)} onChange={() => toggle(id)} />
            {id}
          </label>
        ))}
        {pipelines.length === 0 && <span className="faint">This config has none that it fits.</span>}
      </div>
    </>
  );
}
