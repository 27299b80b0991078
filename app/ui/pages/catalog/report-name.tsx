import type { ReactNode } from 'react';
import { Visible } from '../../parts/value.tsx';

export function ReportName({ name }: { name: string }): ReactNode {
  return (
    <span className="name">
      <span className="qualifier">Report </span>
      <Visible text={name} />
    </span>
  );
}
