import { Info, OctagonAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Level } from '../../../electron/features/findings/analysis/finding';

const ICONS = { error: OctagonAlert, warning: TriangleAlert, info: Info };

export function LevelIcon({ level }: { level: Level }): ReactNode {
  const Icon = ICONS[level];
  return <Icon className={level === 'info' ? 'faint' : `${level}-text`} role="img" aria-label={level} />;
}

/** A finding's advice, in which backticks mark code. */
export function Prose({ text }: { text: string }): ReactNode {
  return <p>{text.split('`').map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part))}</p>;
}
