import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { findingTitle } from '../../../../cutover/finding-text.ts';
import { distinctFindings, identityOf } from '../../../../cutover/findings.ts';
import type { TableResult, Verdict } from '../../../../cutover/results.ts';
import { isTooShallow } from '../../../../cutover/streak.ts';
import type { TableView } from '../../../views/tables.ts';
import { useMigration } from '../../context.ts';
import { Card, Onward } from '../../parts/card.tsx';
import { Banner, Empty } from '../../parts/states.tsx';
import { Explanation, FindingBadge } from '../findings/summary.tsx';
import { ProposeWaiver } from '../findings/waivers.tsx';
import { DifferingRows } from './differing-rows.tsx';
import { Stages } from './stages.tsx';

const MEANINGS: Partial<Record<Verdict, string>> = {
  equal: 'Every row was compared, and all agree.',
  consistent: 'The configured checks pass, but not every row was compared.',
};

const EMPTY = {
  tables: 'Both tables are empty.',
  selection: 'No row was selected on either side, so nothing was compared. This cycle adds no day to the streak.',
};

function meaningOf({ empty, restsOnMatch, verdict }: TableResult): string {
  if (empty) return 'There was no row to compare.';
  return restsOnMatch ? 'The rows agree, but some were paired by `match`.' : (MEANINGS[verdict] ?? '');
}

export function Differences(view: TableView): ReactNode {
  const { base } = useMigration();
  const { result, findings, standing } = view;
  const tracked = new Map(findings.map((own) => [identityOf(own), own]));
  const found = distinctFindings(result).toSorted((a, b) => a.severity.localeCompare(b.severity));
  const isShallow = standing && isTooShallow(standing);
  return (
    <>
      {result.empty && <Banner tone={result.empty === 'tables' ? 'info' : 'warn'} text={EMPTY[result.empty]} />}
      <Card
        title="Findings"
        note={result.applied.length > 0 && `With these options: ${result.applied.join('; ')}.`}
        actions={isShallow && <Onward href={`${base}/cutover#depth`}>Accept the depth</Onward>}
      >
        {found.length === 0 && <Empty title="Nothing was found">{meaningOf(result)}</Empty>}
        <ul className="list">
          {found.map((finding) => {
            const own = tracked.get(identityOf(finding));
            return (
              <li key={identityOf(finding)} className="top">
                <FindingBadge finding={{ ...finding, state: own?.state }} />
                <div className="grow stack tight">
                  <strong>
                    {own ? (
                      <Link href={`${base}/findings/${own.id}`}>{findingTitle(finding)}</Link>
                    ) : (
                      findingTitle(finding)
                    )}
                  </strong>
                  <Explanation finding={finding} />
                  {own?.relation && own.lastSeen.cycle === view.cycle && (
                    <Link href={`${base}/findings/${own.id}#cause`}>{own.relation}</Link>
                  )}
                </div>
                {own?.severity === 'error' && own.state !== 'waived' && own.state !== 'fixed' && (
                  <ProposeWaiver finding={own} />
                )}
              </li>
            );
          })}
        </ul>
      </Card>
      <DifferingRows view={view} />
      <Stages result={result} />
    </>
  );
}
