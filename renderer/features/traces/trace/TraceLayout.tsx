import { Maximize2, Minimize2, PanelBottom, PanelRight } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { setParams, useParam } from '../../../state/location';
import { IconButton } from '../../../ui/controls/controls';
import { useIsNarrowerThan } from '../../../ui/layout/narrow';
import { Split } from '../../../ui/layout/Split';
import { useShortcut } from '../../../ui/shortcuts';

/** Until the user chooses, a pane this wide has the details beside the tree. */
const WIDE = 1200;

export const useFillsWindow = (): boolean => useParam('full') !== '';

export function FillWindowButton(): ReactNode {
  const isFull = useFillsWindow();
  const flip = (): void => setParams({ full: isFull ? undefined : 'window' });
  useShortcut('F', 'Fill the window with the trace, or go back', flip);
  return (
    <IconButton
      icon={isFull ? Minimize2 : Maximize2}
      label={isFull ? 'Leave the full window' : 'Fill the window'}
      onClick={flip}
    />
  );
}

interface TraceLayoutProps {
  toolbar: ReactNode;
  notice?: string;
  main: ReactNode;
  /** All that `main` needs, where that is known. */
  mainHeight?: number;
  detail: ReactNode;
}

/** A tab of the trace, with a span's details beside or below it. */
export function TraceLayout({ toolbar, notice, ...split }: TraceLayoutProps): ReactNode {
  const bar = useRef<HTMLDivElement>(null);
  const isNarrow = useIsNarrowerThan(bar, WIDE);
  const side = useParam('details');
  const isBelow = side ? side === 'below' : isNarrow;
  const flip = (): void => setParams({ details: isBelow ? 'beside' : 'below' }, { replace: true });
  useShortcut('d', 'Put the details beside or below', flip);
  return (
    <>
      <div className="trace-toolbar" ref={bar}>
        {toolbar}
        {split.detail && (
          <IconButton
            icon={isBelow ? PanelRight : PanelBottom}
            label={`Put the details ${isBelow ? 'beside' : 'below'}`}
            onClick={flip}
          />
        )}
      </div>
      {notice && (
        <p className="span-note" role="alert">
          {notice}
        </p>
      )}
      <Split id="trace" detailPercent={isBelow ? 50 : 42} stackBelow={isBelow ? Infinity : 0} {...split} />
    </>
  );
}
