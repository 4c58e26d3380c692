import type { ReactNode } from 'react';
import { NOT_SET } from '../../../electron/features/explore/analysis/figures';
import { ServiceName } from '../common/values/ValueMenu';

export const ROW_HEIGHT = 28;

/** The value of a key, where null means that it is missing. */
export function ValueCell({ field, value }: { field: string; value: string | null }): ReactNode {
  if (value === null || value === '') return <i className="faint truncate">{value === null ? NOT_SET : '(empty)'}</i>;
  if (field === 'service') return <ServiceName service={value} />;
  return (
    <span className="mono truncate" title={value.slice(0, 2000)}>
      {value.slice(0, 500)}
    </span>
  );
}
