import type { ReactNode } from 'react';

const HEIGHT = 20;
/** So that one occurrence shows beside a thousand. */
const LOWEST_BAR = 3;

/** Fills the box that CSS gives it. The numbers are also in the text beside it. */
export function Sparkline({ counts, describe }: { counts: number[]; describe?: (bin: number) => string }): ReactNode {
  const most = Math.max(...counts);
  return (
    <svg className="sparkline" viewBox={`0 0 ${counts.length} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
      {counts.map((count, bin) => {
        const height = Math.max(LOWEST_BAR, (count / most) * HEIGHT);
        return (
          count > 0 && (
            <rect key={bin} x={bin + 0.12} y={HEIGHT - height} width={0.76} height={height}>
              {describe && <title>{describe(bin)}</title>}
            </rect>
          )
        );
      })}
    </svg>
  );
}
