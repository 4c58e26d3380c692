import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsFiltered } from '../../state/search';
import { NoMatches, NoneYet } from '../common/query-states';

export function NoLogs(): ReactNode {
  if (useIsFiltered()) return <NoMatches noun="logs" signal="logs" />;
  return (
    <NoneYet icon={ScrollText} noun="logs">
      Most SDKs need a bridge for your logging library, and <code>OTEL_LOGS_EXPORTER=otlp</code>.
    </NoneYet>
  );
}
