import type { ReactNode } from 'react';
import { messageOf, optionOf, placesOf } from '../../../../cutover/finding-text.ts';
import { stands } from '../../../../cutover/findings.ts';
import type { Finding } from '../../../../cutover/results.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import { Badge } from '../../parts/badge.tsx';
import { CodeBlock, Prose } from '../../parts/text.tsx';

export function FindingBadge({ finding }: { finding: Finding & Partial<TrackedFinding> }): ReactNode {
  const { severity, state } = finding;
  if (severity === 'warning' && stands(state ?? 'open')) return <Badge state="warning" />;
  return state ? <Badge state={state} /> : <Badge state="open" label="Error" />;
}

/** What differs, where, and the option that would accept it. */
export function Explanation({ finding }: { finding: Finding }): ReactNode {
  const option = optionOf(finding);
  return (
    <div className="stack tight">
      <Prose text={messageOf(finding)} />
      {placesOf(finding.location).map((places) => (
        <p key={places} className="muted">
          {places}
        </p>
      ))}
      {option && (
        <>
          <p className="muted">
            If that is intended, add this to the table’s entry. A lead must then accept the change.
          </p>
          <CodeBlock text={option} label="the option" />
        </>
      )}
    </div>
  );
}
