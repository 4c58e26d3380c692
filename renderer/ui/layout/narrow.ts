import { useLayoutEffect, useState, type RefObject } from 'react';

/** For a change of layout that a container query can't make. */
export function useIsNarrowerThan(frame: RefObject<HTMLElement | null>, pixels: number): boolean {
  const [isNarrow, setNarrow] = useState(false);
  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = (): void => setNarrow(element.clientWidth < pixels);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, [frame, pixels]);
  return isNarrow;
}
