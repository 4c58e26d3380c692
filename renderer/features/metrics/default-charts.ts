/** Which charts a service opens with. */
import { isHistogram } from '../../../electron/features/metrics/analysis/measures';
import type { ChartChoices, MetricId, PinnedChart } from '../../../electron/features/metrics/contract';

export interface DefaultChart {
  chart: PinnedChart;
  /** A search that narrows it, beside the top bar's. */
  filter?: string;
  /** Says why that search finds nothing. */
  whenEmpty?: string;
}

interface Topic extends Omit<DefaultChart, 'chart'> {
  title: string;
  /** The first of them that the service sends is drawn. */
  names: RegExp[];
  choices?: ChartChoices;
}

const HTTP_SERVED = /^http\.server\.(request\.)?duration$/;
const RPC_SERVED = /^rpc\.server\.(call\.)?duration$/;
const SERVED = [HTTP_SERVED, RPC_SERVED, /^messaging\.process\.duration$/];
const RATE = { measure: 'rate', by: 'none' } as const;
const SUM = { aggregate: 'sum', by: 'none' } as const;
const ERRORS = { title: 'Errors', choices: RATE, whenEmpty: 'No request failed in this time.' };

/** In order. Of those that share a title, the first that has a metric counts. The names are the conventions', then older ones. */
const TOPICS: Topic[] = [
  { title: 'Requests', names: SERVED, choices: RATE },
  {
    ...ERRORS,
    names: [HTTP_SERVED],
    filter: '(has:error.type OR http.response.status_code>=500 OR http.status_code>=500)',
  },
  { ...ERRORS, names: SERVED, filter: '(has:error.type OR rpc.grpc.status_code>0)' },
  { title: 'Latency', names: SERVED },
  { title: 'Heap', names: [/^jvm\.memory\.used$/], choices: SUM, filter: 'jvm.memory.type=heap' },
  { title: 'Heap', names: [/^process\.runtime\.jvm\.memory\.usage$/], choices: SUM, filter: 'type=heap' },
  {
    title: 'Heap',
    names: [
      /^v8js\.memory\.heap\.used$/,
      /^go\.memory\.used$/,
      /\.go\.mem\.heap_alloc$/,
      /dotnet\.gc\.(last_collection\.)?heap\.size$/,
    ],
    choices: SUM,
  },
  {
    title: 'Memory',
    names: [/^process\.memory\.usage$/, /^dotnet\.process\.memory\.working_set$/, /\.cpython\.memory$/],
  },
  { title: 'CPU', names: [/^jvm\.cpu\.recent_utilization$/, /^process\.(runtime\.\w+\.)?cpu\.utilization$/] },
  { title: 'CPU', names: [/^(jvm|process|dotnet\.process)\.cpu\.time$/, /\.cpython\.cpu_time$/], choices: RATE },
  {
    title: 'Garbage collection',
    names: [
      /(jvm|v8js|dotnet)\.gc\.duration$/,
      /^dotnet\.gc\.pause\.time$/,
      /\.go\.gc\.pause_ns$/,
      /\bgc[._](collections|count)\b/,
    ],
    choices: { by: 'none' },
  },
  {
    title: 'Event loop',
    names: [/^nodejs\.eventloop\.delay\.p99$/, /^nodejs\.eventloop\.delay\.max$/, /^nodejs\.eventloop\.utilization$/],
  },
];

const PLUMBING = /^(jvm|v8js|nodejs|dotnet|go|cpython|process|system|otel|otlp)\.|^(processed(Logs|Spans)|queueSize)$/;

/** Latencies and counters say most at a glance, and those of the runtime or the SDK least. */
function interest({ kind, name }: MetricId): number {
  const shape = isHistogram(kind) ? 2 : Number(kind === 'counter');
  return shape + Number(name.includes('duration')) + Number(name.includes('server')) - (PLUMBING.test(name) ? 5 : 0);
}

const idOf = ({ service, name, kind, unit }: MetricId): MetricId => ({ service, name, kind, unit });

/** The usual questions about a service first, then each of its other metrics. */
export function defaultCharts(metrics: readonly MetricId[]): DefaultChart[] {
  const byTitle = new Map<string, DefaultChart>();
  const drawn = new Set<MetricId>();
  for (const { title, names, choices, ...narrowing } of TOPICS) {
    // Memory stands in for a heap that is not reported.
    if (byTitle.has(title) || (title === 'Memory' && byTitle.has('Heap'))) continue;
    const fits = ({ kind }: MetricId): boolean =>
      choices?.measure !== 'rate' || kind === 'counter' || isHistogram(kind);
    const [metric] = names.flatMap((name) => metrics.filter((each) => name.test(each.name) && fits(each)));
    if (!metric) continue;
    drawn.add(metric);
    byTitle.set(title, { chart: { ...idOf(metric), ...choices, title }, ...narrowing });
  }
  const others = metrics.filter((metric) => !drawn.has(metric)).sort((a, b) => interest(b) - interest(a));
  return [...byTitle.values(), ...others.map((metric) => ({ chart: idOf(metric) }))];
}
