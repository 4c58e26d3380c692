/** The entry of the shared worker. shared-feed.ts is the other end. */
import { Feed } from './feed';

const feed = new Feed();
addEventListener('connect', (event) => (event as MessageEvent).ports.forEach((tab) => feed.serve(tab)));
