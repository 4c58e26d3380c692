import { randomBytes } from 'node:crypto';
import QuickLRU from 'quick-lru';
import { TICKET_SECONDS } from '../features/status/analysis/constants';

const PARAM = 'ticket';
const MOST_UNUSED = 100;

/** A path and query without its ticket, in one spelling. */
function parse(url: string): { target: string; ticket: string } {
  const { pathname, searchParams } = new URL(url, 'http://localhost');
  const ticket = searchParams.get(PARAM) ?? '';
  searchParams.delete(PARAM);
  return { target: `${pathname}?${searchParams.toString()}`, ticket };
}

/**
 * A browser streams a download to disk only from a link, which can't carry a header. The token itself would stay in
 * the list of downloads, so the link gets a ticket: good for that one URL, once, and briefly.
 */
export class Tickets {
  private readonly targets = new QuickLRU<string, string>({ maxSize: MOST_UNUSED, maxAge: TICKET_SECONDS * 1000 });

  /** The URL with a ticket in it. */
  issue(url: string): string {
    const { target } = parse(url);
    const ticket = randomBytes(24).toString('base64url');
    this.targets.set(ticket, target);
    return `${target}${target.endsWith('?') ? '' : '&'}${PARAM}=${ticket}`;
  }

  redeem(url: string): boolean {
    const { target, ticket } = parse(url);
    const isGood = this.targets.get(ticket) === target;
    this.targets.delete(ticket);
    return isGood;
  }
}
