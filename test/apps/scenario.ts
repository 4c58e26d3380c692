/** Spanlight, the four apps, and the traffic that they get. */
import { setTimeout as delay } from 'node:timers/promises';
import { startProduct } from '../support/product';
import { openPage, type PageApp } from './page';
import { startCatalog, startExpress, startFastapi, startSpring, type ServerApp } from './servers';

const HEALTHY_REQUESTS = 80;
const PACE_MS = 200;
const CUSTOMERS = ['acme', 'globex', 'initech', 'umbrella'];
const LOAN_ROUNDS = 24;

export type Apps = Awaited<ReturnType<typeof startApps>>;

export async function startApps() {
  const running: { stop(): unknown }[] = [];
  async function started<Part extends { stop(): unknown }>(starting: Promise<Part>) {
    const part = await starting;
    running.push(part);
    return part;
  }
  async function stop() {
    for (const part of running.splice(0).reverse()) await part.stop();
  }

  try {
    const spanlight = await started(startProduct());
    const catalog = await started(startCatalog());
    const starting = [
      started(startSpring(spanlight)),
      started(startFastapi(spanlight)),
      started(startExpress(spanlight, catalog.origin)),
    ] as const;
    // If one fails, the others still have to be stopped.
    await Promise.allSettled(starting);
    const [spring, fastapi, express] = await Promise.all(starting);
    const page = await started(openPage(spanlight, fastapi));
    return { spanlight, servers: { spring, fastapi, express }, page, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function steadyRequests(app: ServerApp) {
  for (let count = 0; count < HEALTHY_REQUESTS; count++) {
    const path = count % 4 === 0 ? '/books' : `/authors/${(count % 12) + 1}`;
    await Promise.all([app.request(path), delay(PACE_MS)]);
  }
}

async function clickAll(page: PageApp, buttons: string[]) {
  for (const button of buttons) await page.click(button);
}

/** About five requests a second to each server's healthy routes, and a few clicks. */
export async function sendHealthyTraffic({ servers, page }: Apps) {
  await Promise.all(Object.values(servers).map(steadyRequests));
  await clickAll(page, ['books', 'author', 'books', 'author']);
}

/** Every customer asks as often as the others, and now and then for a reminder. */
async function askForLoans(app: ServerApp) {
  for (let round = 0; round < LOAN_ROUNDS; round++) {
    const path = round % 12 === 5 ? '/loans?remind=true' : '/loans';
    for (const customer of CUSTOMERS) await app.request(path, { 'x-customer': customer });
  }
}

/** Sets off each planted fault of each app. */
export async function sendFaultyTraffic({ servers, page }: Apps) {
  const faults = ['shelf', 'fine', 'report'];
  // On a busy machine, loading a route's code can take longer than its slow call. The second time it is loaded.
  for (const fault of [...faults, 'report']) {
    await Promise.all(Object.values(servers).map((app) => app.request(`/${fault}`)));
  }
  await clickAll(page, faults);
  await askForLoans(servers.fastapi);
}
