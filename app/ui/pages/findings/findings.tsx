import { MessageSquare } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { findingTitle } from '../../../../cutover/finding-text.ts';
import { FINDING_STATES } from '../../../../cutover/findings.ts';
import { count, plural } from '../../../../cutover/wording.ts';
import type { FindingsFilter, ListedFinding } from '../../../views/findings.ts';
import { useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { Grid, Onward } from '../../parts/card.tsx';
import { Choices, Pager, Picker, SearchBox } from '../../parts/filters.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Name, Prose, When } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { Suggestions } from '../suggestions/suggestions.tsx';
import { Assign } from './assign.tsx';
import { usePeople } from './people.ts';
import { lineOf, RelatedFindings } from './related.tsx';
import { FindingBadge } from './summary.tsx';
import './findings.css';

const SEVERITIES = [
  { value: undefined, label: 'Any severity' },
  { value: 'error', label: 'Errors' },
  { value: 'warning', label: 'Warnings' },
];

export function FindingsPage(): ReactNode {
  const { closed } = useMigration();
  return (
    <>
      <Findings />
      {!closed && <Suggestions />}
    </>
  );
}

function Findings(): ReactNode {
  const { closed } = useMigration();
  const { state = 'unresolved', search, severity, owner, offset } = useUrlState().params;
  // The server refuses what a mistyped URL holds.
  const filter = { state: state === 'all' ? undefined : state, search, severity, owner } as FindingsFilter;
  const findings = useApi('/migrations/:name/findings', { ...filter, offset, grouped: 'true' });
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
        {!closed && <Onward href={`${location.search}#suggestions`}>Suggestions</Onward>}
      </header>
      <Loaded query={findings}>
        {({ items, total }) => (
          <>
            {total > 0 ? (
              <Pickable key={JSON.stringify([filter, offset])} findings={items} filter={filter} />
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

/** The list, with a box to tick on each line. What is ticked goes with the filter and the page. */
function Pickable({ findings, filter }: { findings: ListedFinding[]; filter: FindingsFilter }): ReactNode {
  const [ticked, setTicked] = useState<number[]>([]);
  const picked = findings.filter(({ id }) => ticked.includes(id));
  const under = picked.reduce((sum, { members }) => sum + (members?.total ?? 0), 0);
  const toggle = (id: number): void =>
    setTicked(ticked.includes(id) ? ticked.filter((own) => own !== id) : [...ticked, id]);
  return (
    <>
      <div className="picking picked">
        <label className="picking grow">
          <input
            type="checkbox"
            checked={picked.length === findings.length}
            onChange={({ target }) => setTicked(target.checked ? findings.map(({ id }) => id) : [])}
          />
          Select all on this page
        </label>
        <span className="muted" role="status">
          {picked.length > 0 && `${count(picked.length)} selected`}
        </span>
        {picked.length > 0 && (
          <Assign
            title={`Who looks after ${picked.length === 1 ? 'this finding' : `these ${count(picked.length)} findings`}?`}
            under={under > 0 ? `Also the ${plural(under, 'finding')} under the selected` : undefined}
            assign={(choice, commands) =>
              commands
                .assignFindings({ ...choice, filter, findings: picked.map(({ id }) => id) })
                .then(() => setTicked([]))
            }
          />
        )}
      </div>
      <Grid
        label="Findings"
        className="stacking"
        columns={['State', 'Finding', 'Table', '>Size', 'Owner', 'First seen']}
      >
        {findings.map((finding) => (
          <Row
            key={finding.id}
            finding={finding}
            isPicked={picked.includes(finding)}
            toggle={() => toggle(finding.id)}
          />
        ))}
      </Grid>
    </>
  );
}

function Row({ finding, isPicked, toggle }: { finding: ListedFinding; isPicked: boolean; toggle(): void }): ReactNode {
  const { base, tablePath } = useMigration();
  const { id, table, count: size, owner, firstSeen, comments, members } = finding;
  return (
    <tr>
      <td>
        <div className="picking">
          <input type="checkbox" aria-label={`Select finding ${id}`} checked={isPicked} onChange={toggle} />
          <FindingBadge finding={finding} />
        </div>
      </td>
      <td className="wide">
        <Link className="strong" href={`${base}/findings/${id}`}>
          {findingTitle(finding)}
        </Link>{' '}
        <span className="muted">#{id}</span>{' '}
        {comments > 0 && (
          <span className="muted nowrap">
            <MessageSquare role="img" aria-hidden={false} aria-label="Comments:" /> {comments}
          </span>
        )}
        <p className="muted">
          <Prose text={lineOf(finding)} />
        </p>
        {members && (
          <details className="members">
            <summary>
              {plural(members.total, 'more finding')} in {plural(members.tables, 'table')}
            </summary>
            <RelatedFindings findings={members.items} />
            {members.total > members.items.length && <Link href={`${base}/findings/${id}`}>More on its page</Link>}
          </details>
        )}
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
