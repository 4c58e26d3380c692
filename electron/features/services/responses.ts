import { literalRegex } from '../../formats/log-text/pattern-text';
import { getAttribute } from '../../otlp/attributes';
import type { Resource, Signal } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { groupBy } from '../../shared/group-by';
import type { Source } from '../../store/rows/source-rows';
import { searchTerm } from '../../store/search/syntax/terms';
import { callsOf, serviceId } from './analysis/graph';
import type { Calls } from './analysis/graph';
import { inferPeer, peerSearch } from './analysis/peers';
import { activeSeconds, figuresOf } from './analysis/tallies';
import type { Tally } from './analysis/tallies';
import type { InstanceView, OperationView, ServiceEdge, ServiceNode, ServicesResponse } from './contract';
import type { ActivePeriod } from './queries';

const SIGNALS: Signal[] = ['traces', 'logs', 'metrics'];
const MAX_NAMES_IN_SEARCH = 20;

export interface Traffic {
  periods: ActivePeriod[];
  tallies: Tally[];
  calls: Calls[];
  seconds: number;
}

export function trafficOf(periods: ActivePeriod[], tallies: Tally[]): Traffic {
  const services = new Set([...periods, ...tallies].map(({ service }) => service));
  const seconds = activeSeconds(periods.filter(({ signal, isTimed }) => signal === 'traces' && isTimed));
  return { periods, tallies, calls: callsOf(tallies, services), seconds };
}

const lastOf = (periods: ActivePeriod[]): bigint =>
  periods.reduce((latest, { last }) => (last > latest ? last : latest), 0n);
const talliesOf = (calls: Calls[]): Tally[] => calls.map(({ tally }) => tally);

/** The spans that a node's figures come from. A queue that nobody is seen sending to has its consumers'. */
export function nodeTallies({ tallies, calls }: Traffic, id: string): Tally[] {
  if (id.startsWith(serviceId('')))
    return tallies.filter((each) => each.direction === 'in' && serviceId(each.service) === id);
  const received = calls.filter(({ to }) => to === id);
  return talliesOf(received.length > 0 ? received : calls.filter(({ from }) => from === id));
}

export function edgeTallies({ calls }: Traffic, from: string, to: string): Tally[] {
  return talliesOf(calls.filter((each) => each.from === from && each.to === to));
}

function serviceNodes(traffic: Traffic): ServiceNode[] {
  return [...groupBy(traffic.periods, ({ service }) => service)].map(([name, periods]) => ({
    id: serviceId(name),
    type: 'service',
    name,
    detail: '',
    search: searchTerm('service', '=', name),
    signals: SIGNALS.filter((signal) => periods.some((each) => each.signal === signal)),
    lastHeard: String(lastOf(periods)),
    ...figuresOf(nodeTallies(traffic, serviceId(name)), traffic.seconds),
  }));
}

function inferredNodes(traffic: Traffic): ServiceNode[] {
  return [...groupBy(traffic.calls, ({ peer }) => peer?.id).values()].flatMap((calls) => {
    const peers = calls.flatMap(({ peer }) => peer ?? []);
    if (!peers[0]) return [];
    const { id, type, name, detail } = peers[0];
    const figures = figuresOf(nodeTallies({ ...traffic, calls }, id), traffic.seconds);
    return [{ id, type, name, detail, search: peerSearch(peers), signals: [], ...figures }];
  });
}

export function servicesResponse(traffic: Traffic, limit: number): ServicesResponse {
  const inferredLast = (a: ServiceNode, b: ServiceNode): number =>
    Number(a.type !== 'service') - Number(b.type !== 'service');
  const all = [...serviceNodes(traffic), ...inferredNodes(traffic)];
  const nodes = all
    .toSorted((a, b) => inferredLast(a, b) || b.count - a.count || a.id.localeCompare(b.id))
    .slice(0, limit)
    .sort((a, b) => inferredLast(a, b) || a.id.localeCompare(b.id));
  const ids = new Set(nodes.map(({ id }) => id));
  const shown = traffic.calls.filter(({ from, to }) => ids.has(from) && ids.has(to));
  const edges = [...groupBy(shown, ({ from, to }) => JSON.stringify([from, to])).values()]
    .map((calls): ServiceEdge => {
      const [{ from, to }] = calls;
      return { from, to, ...figuresOf(talliesOf(calls), traffic.seconds) };
    })
    .sort((a, b) => a.from.localeCompare(b.from) || a.to.localeCompare(b.to));
  return { nodes, edges, totalNodes: all.length, seconds: traffic.seconds };
}

function nameTerm(names: (string | undefined)[]): string {
  const known = names.filter((name) => name !== undefined);
  if (known.length < names.length || known.length === 0 || known.length > MAX_NAMES_IN_SEARCH) return '';
  if (known.length === 1) return searchTerm('name', '=', known.join(''));
  return searchTerm('name', '~', `^(${known.map(literalRegex).join('|')})$`);
}

/** The narrowest search that finds all these spans. Where some were answered and some not, the answered ones. */
export function talliesSearch(tallies: Tally[]): string {
  const entries = tallies.filter(({ direction }) => direction === 'in');
  const spans = entries.length > 0 ? entries : tallies;
  const [service, ...others] = new Set(spans.map((tally) => tally.service));
  const names = [...new Set(spans.map(({ operation }) => operation))].sort();
  const called = entries.length > 0 ? [] : spans.flatMap(({ peer }) => inferPeer(peer) ?? []);
  const peers = new Set(called.map(({ id }) => id)).size === 1 ? called : [];
  const serviceTerm = service === undefined || others.length > 0 ? '' : searchTerm('service', '=', service);
  return [serviceTerm, peerSearch(peers), peers.length > 0 && names.length > 1 ? '' : nameTerm(names)]
    .filter(Boolean)
    .join(' ');
}

export function operationViews(tallies: Tally[], seconds: number): OperationView[] {
  const longest = ({ durations }: Tally): number => Math.max(...durations);
  return [...groupBy(tallies, ({ service, operation }) => JSON.stringify([service, operation])).values()]
    .map((group) => ({
      name: group[0].operation,
      service: group[0].service,
      search: talliesSearch(group),
      slowestTraceId: group.reduce((a, b) => (longest(b) > longest(a) ? b : a)).slowestTraceId,
      failedTraceId: group.find(({ failedTraceId }) => failedTraceId)?.failedTraceId,
      ...figuresOf(group, seconds),
    }))
    .sort((a, b) => b.count - a.count || (a.name ?? '').localeCompare(b.name ?? ''));
}

function describeInstance({ attributes }: Resource): Omit<InstanceView, 'lastHeard'> {
  const text = (key: string): string => valueText(getAttribute(attributes, key) ?? null);
  const host = text('k8s.pod.name') || text('host.name') || text('container.id').slice(0, 12);
  const process = [host, text('process.pid') && `pid ${text('process.pid')}`].filter(Boolean).join(', ');
  const sdk = ['name', 'language', 'version'].map((part) => text(`telemetry.sdk.${part}`)).filter(Boolean);
  return { id: text('service.instance.id') || process, version: text('service.version'), host, sdk: sdk.join(' ') };
}

/** `periods` is one service's. An instance is described by the resource that it sent last. */
export function instanceViews(periods: ActivePeriod[], sourceOf: (id: number) => Source): InstanceView[] {
  const latestFirst = periods
    .toSorted((a, b) => Number(b.last - a.last))
    .map(({ sourceId, last }) => ({ ...describeInstance(sourceOf(sourceId).resource), lastHeard: String(last) }));
  return [...groupBy(latestFirst, ({ id }) => id).values()].map(([latest]) => latest);
}
