import { useEffect, useRef, type ReactNode } from 'react';
import { Group, Panel, Separator, usePanelRef, type GroupProps } from 'react-resizable-panels';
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
  /** The pixels that `main` needs. A detail below it gets the rest. */
  mainHeight?: number;
}

export function Split({ id, main, detail, detailPercent = 50, stackBelow = 760, mainHeight }: SplitProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const isStacked = useIsNarrowerThan(frame, stackBelow);
  const orientation = isStacked ? 'vertical' : 'horizontal';
  const storageKey = `split:${id}:${orientation}`;
  const detailId = `${id}-detail-${orientation}`;
  const size = Number(localStorage.getItem(storageKey)) || detailPercent;
  const minSize = isStacked ? 100 : 240;
  const remember: GroupProps['onLayoutChanged'] = (layout, { isUserInteraction }) => {
    if (isUserInteraction && layout[detailId]) localStorage.setItem(storageKey, String(layout[detailId]));
  };
  const mainPanel = usePanelRef();
  const needed = mainHeight ?? Infinity;
  const isFitted = isStacked && Boolean(detail);
  const wasFitted = useRef(false);
  useEffect(() => {
    if (!isFitted || (needed === Infinity && !wasFitted.current)) return;
    wasFitted.current = true;
    // The group learns of a new panel only after this effect.
    const request = requestAnimationFrame(() => {
      const share = 1 - (Number(localStorage.getItem(storageKey)) || detailPercent) / 100;
      mainPanel.current?.resize(Math.min(needed, share * (frame.current?.clientHeight ?? 0)));
    });
    return () => cancelAnimationFrame(request);
  }, [isFitted, needed, storageKey, detailPercent, mainPanel]);
  return (
    <div className="split" ref={frame}>
      <Group orientation={orientation} onLayoutChanged={remember}>
        <Panel id={`${id}-main`} panelRef={mainPanel} minSize={minSize}>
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
