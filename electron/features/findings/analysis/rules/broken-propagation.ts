import { literalRegex } from '../../../../formats/log-text/pattern-text';
import { groupBy } from '../../../../shared/group-by';
import { code, distinctSorted, totalCount } from '../finding';
import type { Problem, Rule } from '../finding';

/** Calls that no span answered, during each of which another service began a trace for the same request. */
export interface SplitCalls {
  caller: string;
  callee: string;
  isFromBrowser: boolean;
  /** Where the caller sent them, and where the callee says it listens. Empty when unknown. */
  calledHost: string;
  calledPort: string;
  host: string;
  port: string;
  count: number;
  /** All the caller's unanswered calls to that address. */
  unanswered: number;
  clientKey: number;
  rootKey: number;
}

const LOCAL = /^(?:localhost|127\.[\d.]+|0\.0\.0\.0|\[?::1?\]?|host\.docker\.internal)$/;

function isSameAddress({ callee, calledHost, calledPort, host, port }: SplitCalls): boolean {
  if (calledPort && port) return calledPort === port;
  if (!calledHost || !host || calledHost === host || calledHost.split('.')[0] === callee) return true;
  return LOCAL.test(calledHost) && LOCAL.test(host);
}

/** Two requests for one path overlap now and then by chance. A lost context splits most of them. */
const isTheRule = ({ count, unanswered }: SplitCalls): boolean => count * 2 >= unanswered;

const BETWEEN_SERVICES =
  'Give both services the same propagator: `OTEL_PROPAGATORS=tracecontext,baggage` for W3C (the `traceparent` header), `b3` or `b3multi` for B3, `jaeger` for Jaeger (`uber-trace-id`). If they agree already, check that no proxy between them drops the header.';

function fromBrowser({ callee, calledHost, calledPort }: SplitCalls): string {
  const address = literalRegex([calledHost, calledPort].filter(Boolean).join(':'));
  return `A page sends ${code('traceparent')} only to its own origin. Add ${code(`propagateTraceHeaderCorsUrls: [/${address}/]`)} to the options of its fetch and XHR instrumentations, and allow that header in the CORS settings of ${callee} (${code('Access-Control-Allow-Headers')}).`;
}

function problemOf(calls: [SplitCalls, ...SplitCalls[]]): Problem {
  const [{ caller, callee, clientKey, rootKey }] = calls;
  return {
    subject: [caller, callee],
    title: `Traces break between ${caller} and ${callee}`,
    services: distinctSorted([caller, callee]),
    count: totalCount(calls),
    unit: 'request',
    why: `${callee} starts a new trace for requests from ${caller}, so no trace shows a whole request, and its time and errors cannot be followed across the call.`,
    fix: calls[0].isFromBrowser ? fromBrowser(calls[0]) : BETWEEN_SERVICES,
    examples: [
      { key: clientKey, note: 'The call' },
      { key: rootKey, note: 'The same request, as a new trace' },
    ],
  };
}

export const brokenPropagation: Rule<{ splitCalls: SplitCalls[] }> = {
  id: 'broken-propagation',
  level: 'error',
  find({ splitCalls }) {
    const split = splitCalls.filter((calls) => isSameAddress(calls) && isTheRule(calls));
    return [...groupBy(split, ({ caller, callee }) => JSON.stringify([caller, callee])).values()].map(problemOf);
  },
};
