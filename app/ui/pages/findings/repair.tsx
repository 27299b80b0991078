import type { ReactNode } from 'react';
import type { TrackedFinding } from '../../../../store/findings.ts';

export function Repair(_: { finding: TrackedFinding }): ReactNode {
  return null;
}
