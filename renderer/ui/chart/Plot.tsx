import { useEffect, useEffectEvent, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import uPlot from './uplot';
import './chart.css';
import { useIsDark } from '../theme/scheme';

export type PlotOptions = Omit<uPlot.Options, 'width' | 'height'>;

/** Where the pointer is: the index of the nearest x, and its own place in the units of the scales. */
export interface Pointer {
  index: number;
  x: number;
  y: number;
}

export interface PlotProps {
  /** Says what is drawn, for screen readers. */
  label: string;
  height: number;
  /** x is in milliseconds. */
  data: uPlot.AlignedData;
  /** Called again only when `optionsKey` or the colour scheme changes; new data is drawn into the same plot. */
  options: () => PlotOptions;
  optionsKey: string;
  /** Lets the user drag over a range of x. */
  onBrush?: (from: number, to: number) => void;
  tooltip?: (pointer: Pointer) => ReactNode;
  /** Elements to lay over the plotting area, placed with `plot.valToPos`. */
  overlay?: (plot: uPlot) => ReactNode;
}

const LEAST_BRUSH_PIXELS = 4;

/** uPlot as a component: it follows its container's width and the colour scheme. */
export function Plot({ label, height, data, options, optionsKey, onBrush, tooltip, overlay }: PlotProps): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  // A new object at each drawing, so that the overlay follows the scales.
  const [drawn, setDrawn] = useState<{ plot: uPlot }>();
  const [hover, setHover] = useState<Pointer & { left: number; top: number }>();
  const isDark = useIsDark();
  const canBrush = onBrush !== undefined;

  const brushed = useEffectEvent((plot: uPlot) => {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width >= LEAST_BRUSH_PIXELS) onBrush?.(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
  });

  const create = useEffectEvent((element: HTMLElement) => {
    const own = options();
    const hooks: uPlot.Hooks.Defs = {
      draw: (plot) => setDrawn({ plot }),
      setSelect: (plot) => brushed(plot),
      setCursor(plot) {
        const { idx: index, left = -1, top = -1 } = plot.cursor;
        if (typeof index !== 'number' || left < 0) return setHover(undefined);
        const area = plot.over.getBoundingClientRect();
        setHover({
          index,
          x: plot.posToVal(left, 'x'),
          y: plot.posToVal(top, 'y'),
          left: area.left + left,
          top: area.top + top,
        });
      },
    };
    const cursor = { y: false, drag: { x: canBrush, y: false, setScale: false }, ...own.cursor };
    const size = { width: element.clientWidth, height };
    const plugins = [...(own.plugins ?? []), { hooks }];
    return new uPlot(
      { ms: 1, legend: { show: false }, padding: [10, 24, 0, 0], ...own, ...size, cursor, plugins },
      data,
      element,
    );
  });

  const current = useRef<uPlot>(undefined);
  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return;
    const plot = (current.current = create(element));
    const observer = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height }));
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.destroy();
      setHover(undefined);
    };
  }, [optionsKey, isDark, height, canBrush]);

  useEffect(() => current.current?.setData(data), [data]);

  const tip = hover && tooltip?.(hover);
  return (
    <div className="plot" role="group" aria-label={label} style={{ height }} ref={host}>
      {drawn && overlay && createPortal(overlay(drawn.plot), drawn.plot.over)}
      {tip && createPortal(<Tooltip {...hover}>{tip}</Tooltip>, document.body)}
    </div>
  );
}

/** Opens towards the middle of the window, so that it is never cut off. */
function Tooltip({ left, top, children }: { left: number; top: number; children: ReactNode }): ReactNode {
  const translate = `${left > innerWidth * 0.6 ? 'calc(-100% - 14px)' : '14px'} ${top > innerHeight * 0.6 ? '-100%' : '0'}`;
  return (
    <div className="plot-tooltip" role="tooltip" style={{ left, top, translate }}>
      {children}
    </div>
  );
}
