import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { token } from '../../ui/chart/theme';
import { useIsDark } from '../../ui/theme/scheme';

export interface Surface {
  context: CanvasRenderingContext2D;
  /** In CSS pixels. */
  width: number;
  height: number;
  /** Resolves a design token, once for each drawing. */
  color: (reference: string) => string;
}

/** Fills its positioned parent. It is drawn again when `draw`, its size or the colour scheme changes. */
export function Canvas({ draw }: { draw: (surface: Surface) => void }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [size, setSize] = useState<DOMRectReadOnly>();
  const isDark = useIsDark();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setSize(entry?.contentRect));
    if (canvas.current) observer.observe(canvas.current);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || !size) return;
    context.canvas.width = Math.round(size.width * devicePixelRatio);
    context.canvas.height = Math.round(size.height * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    const colors = new Map<string, string>();
    const color = (reference: string): string => {
      if (!colors.has(reference)) colors.set(reference, token(reference));
      return colors.get(reference) ?? '';
    };
    draw({ context, width: size.width, height: size.height, color });
  }, [draw, size, isDark]);
  return <canvas ref={canvas} className="trace-canvas" />;
}
