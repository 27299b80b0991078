import { MessageSquare } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { FINDING_STATES } from '../../../../cutover/findings.ts';
import { count } from '../../../../cutover/wording.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import { useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { Grid } from '../../parts/card.tsx';
import { Choices, Pager, Picker, SearchBox } from '../../parts/filters.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Name, Prose, When } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { usePeople } from './people.ts';
import { FindingBadge, findingTitle, messageOf } from './summary.tsx';

const SEVERITIES = [
  { value: undefined, label: 'Any severity' },
  { value: 'error', label: 'Errors' },
  { value: 'warning', label: 'Warnings' },
];

export function FindingsPage(): ReactNode {
  const { state = 'unresolved', search, severity, owner, offset } = useUrlState().params;
  const query = { state: state === 'all' ? undefined : state, search, severity, owner, offset };
  const findings = useApi('/migrations/:name/findings', query);
  const owners = usePeople().map(({ name }) => ({ value: name, label: name }));
  const sum = (...states: string[]): number | undefined =>
    findings.data && states.reduce((all, own) => all + (findings.data.counts[own] ?? 0), 0);
  const states = [
    { value: undefined, label: 'Unresolved', count: sum('new', 'open', 'regressed') },
    { value: 'waived', label: 'Waived', count: sum('waived') },
    { value: 'fixed', label: 'Fixed', count: sum('fixed') },
    ...(sum('unchecked') ? [{ value: 'unchecked', label: 'No longer checked', count: sum('unchecked') }] : []),
    { value: 'all', label: 'All', count: sum(...FINDING_STATES) },
  ];
  return (
    <section className="card" aria-label="Findings">
      <header className="filters">
        <Choices label="State" param="state" choices={states} />
        <SearchBox label="Search the findings" />
        <Picker label="Severity" param="severity" choices={SEVERITIES} />
        <Picker label="Owner" param="owner" choices={[{ value: undefined, label: 'Any owner' }, ...owners]} />
      </header>
      <Loaded query={findings}>
        {({ items, total }) => (
          <>
            {total > 0 ? (
              <Grid
                label="Findings"
                className="stacking"
                columns={['State', 'Finding', 'Table', '>Size', 'Owner', 'First seen']}
              >
                {items.map((finding) => (
                  <Row key={finding.id} finding={finding} />
                ))}
              </Grid>
            ) : (
              <Empty title="No such findings">
                {search || severity || owner ? 'Try other words, or fewer filters.' : 'Each cycle adds what it finds.'}
              </Empty>
            )}
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </section>
  );
}

function Row({ finding }: { finding: TrackedFinding }): ReactNode {
  const { base, tablePath } = useMigration();
  const { id, table, count: size, owner, firstSeen, comments } = finding;
  return (
    <tr>
      <td>
        <FindingBadge finding={finding} />
      </td>
      <td className="wide">
        <Link className="strong" href={`${base}/findings/${id}`}>
          {findingTitle(finding)}
        </Link>{' '}
        {comments > 0 && (
          <span className="muted nowrap">
            <MessageSquare role="img" aria-hidden={false} aria-label="Comments:" /> {comments}
          </span>
        )}
        <p className="muted">
          <Prose text={messageOf(finding)} />
        </p>
      </td>
      <td>
        {table && (
          <Link href={tablePath(table)}>
            <Name id={table} />
          </Link>
        )}
      </td>
      <td className="number optional">{size === undefined ? '' : count(size)}</td>
      <td className={owner ? undefined : 'muted optional'}>{owner ?? 'Nobody'}</td>
      <td className="muted nowrap">
        <When at={firstSeen.at} />
      </td>
    </tr>
  );
}
