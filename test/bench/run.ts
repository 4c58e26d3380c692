/** `npm run bench -- [PART...] [--peer NAME=PORT]...` loads the built product from this process. */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { Client } from '../support/client';
import { benchExplain } from './explain';
import { benchErrors } from './errors';
import { benchFindings } from './findings';
import { benchDecoding, benchIngest, benchMemory } from './ingest';
import { benchMetrics } from './metrics';
import { benchPeer } from './peers';
import { benchProcessors } from './processors';
import { benchPromql } from './promql';
import { benchQueries } from './queries';
import { benchRefresh } from './refresh';
import { benchSearchAids } from './search';
import { benchSizeCap } from './size-cap';
import { benchSmallRequests } from './small-requests';
import { benchSql } from './sql';
import { benchWindow } from './window';

const PARTS: Record<string, () => Promise<void>> = {
  decoding: benchDecoding,
  ingest: benchIngest,
  small: benchSmallRequests,
  processors: benchProcessors,
  queries: benchQueries,
  refresh: benchRefresh,
  window: benchWindow,
  errors: benchErrors,
  findings: benchFindings,
  sql: benchSql,
  explain: benchExplain,
  memory: benchMemory,
  metrics: benchMetrics,
  promql: benchPromql,
  search: benchSearchAids,
  cap: benchSizeCap,
};

// The checks would count towards each time.
Client.checksResponses = false;

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { peer: { type: 'string', multiple: true } },
});
const chosen = positionals.length > 0 ? positionals : ['decoding', 'ingest', 'small', 'queries'];
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of chosen) await PARTS[name]!();
for (const peer of values.peer ?? []) await benchPeer(peer);
