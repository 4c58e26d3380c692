import { Info, OctagonAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Level } from '../../../electron/features/findings/analysis/finding';

const ICONS = { error: OctagonAlert, warning: TriangleAlert, info: Info };

export function LevelIcon({ level }: { level: Level }): ReactNode {
  const Icon = ICONS[level];
  return <Icon className={level === 'info' ? 'faint' : `${level}-text`} role="img" aria-label={level} />;
}
