import type { ReactNode } from 'react';
import type { SeverityLevel } from '../../../electron/otlp/severity';
import { Badge } from '../../ui/controls/controls';

const TONES: Partial<Record<SeverityLevel, 'error' | 'warning'>> = { warn: 'warning', error: 'error', fatal: 'error' };

export function Severity({ level }: { level: SeverityLevel }): ReactNode {
  return <Badge tone={TONES[level]}>{level === 'unset' ? '–' : level.toUpperCase()}</Badge>;
}
