import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { returnTo } from '../state/location';
import type { View } from './views';

type ViewLinkProps = ComponentProps<'a'> & { view: View; isCurrent: boolean };

/** A real link, so that it also opens in a new tab. */
export function ViewLink({ view, isCurrent, ...rest }: ViewLinkProps): ReactNode {
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    returnTo(view.id);
  }
  return <a href={`/${view.id}`} aria-current={isCurrent ? 'page' : undefined} onClick={follow} {...rest} />;
}
