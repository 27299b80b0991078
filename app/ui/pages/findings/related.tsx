import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { findingTitle, inPartitions, messageOf } from '../../../../cutover/finding-text.ts';
import type { RelatedFinding } from '../../../views/findings.ts';
import { useMigration } from '../../context.ts';
import { Name, Prose } from '../../parts/text.tsx';
import { FindingBadge } from './summary.tsx';

/** Findings beside another one, each with its own state and owner. */
export function RelatedFindings({ findings }: { findings: RelatedFinding[] }): ReactNode {
  const { base } = useMigration();
  return (
    <ul className="list related">
      {findings.map((finding) => (
        <li key={finding.id} className="top">
          <FindingBadge finding={finding} />
          <div className="grow">
            <Link className="strong" href={`${base}/findings/${finding.id}`}>
              {findingTitle(finding)}
            </Link>{' '}
            <span className="muted">
              #{finding.id} <Name id={finding.table} />
              {finding.owner && `, ${finding.owner}`}
            </span>
            <p className="muted">
              <Prose text={lineOf(finding)} />
            </p>
          </div>
        </li>
      ))}
    </ul>
  );
}

/** What a list says of a finding. */
export function lineOf(finding: RelatedFinding): string {
  return `${messageOf(finding)}${inPartitions(finding)} ${finding.relation ?? ''}`.trim();
}
