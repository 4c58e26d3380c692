import { Group } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsFiltered } from '../../state/search';
import { NoMatches, NoneYet } from '../common/query-states';
import { subjectOf, type Grouping, type Subject } from './question';

const WORDING: Record<Subject, { noun: string; advice: string }> = {
  traces: { noun: 'spans', advice: 'Spans can be grouped here by any attribute, as soon as they arrive.' },
  logs: { noun: 'logs', advice: 'Logs can be grouped here by any attribute, as soon as they arrive.' },
  endpoints: { noun: 'server spans', advice: 'Instrument an HTTP or RPC server to see its endpoints.' },
  database: { noun: 'database calls', advice: 'Instrument a database client to see its statements.' },
  outside: { noun: 'outside calls', advice: 'Instrument an HTTP or RPC client to see what it calls.' },
  models: { noun: 'model calls', advice: "Instrument a model's client to see its tokens." },
};

export function NoRecords({ grouping }: { grouping: Grouping }): ReactNode {
  const { noun, advice } = WORDING[subjectOf(grouping)];
  if (useIsFiltered()) return <NoMatches noun={noun} signal={subjectOf(grouping) === 'logs' ? 'logs' : 'traces'} />;
  return (
    <NoneYet icon={Group} noun={noun}>
      {advice}
    </NoneYet>
  );
}
