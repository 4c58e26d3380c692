import { useRef, type ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { useIsNarrowerThan } from './narrow';

interface SplitProps {
  /** The user's sizes are remembered under this name. */
  id: string;
  main: ReactNode;
  /** Without it, `main` has all the room. */
  detail?: ReactNode;
  detailPercent?: number;
  /** In fewer pixels than this, the detail goes below. */
  stackBelow?: number;
}

export function Split({ id, main, detail, detailPercent = 50, stackBelow = 760 }: SplitProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const isStacked = useIsNarrowerThan(frame, stackBelow);
  const orientation = isStacked ? 'vertical' : 'horizontal';
  const storageKey = `split:${id}:${orientation}`;
  const detailId = `${id}-detail-${orientation}`;
  const size = Number(localStorage.getItem(storageKey)) || detailPercent;
  const minSize = isStacked ? 100 : 240;
  const remember = (layout: Record<string, number>): void => {
    if (layout[detailId]) localStorage.setItem(storageKey, String(layout[detailId]));
  };
  return (
    <div className="split" ref={frame}>
      <Group orientation={orientation} onLayoutChanged={remember}>
        <Panel id={`${id}-main`} minSize={minSize}>
          {main}
        </Panel>
        {detail && (
          <>
            <Separator className="split-handle" aria-label="Resize" />
            <Panel id={detailId} minSize={minSize} defaultSize={`${size}%`}>
              {detail}
            </Panel>
          </>
        )}
      </Group>
    </div>
  );
}
