import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { findingTitle } from '../../../../cutover/finding-text.ts';
import { isExampleOf } from '../../../../cutover/findings.ts';
import { count, plural } from '../../../../cutover/wording.ts';
import type { Comment, TrackedFinding } from '../../../../store/findings.ts';
import type { Members } from '../../../views/findings.ts';
import { useApi, useCommands } from '../../api.ts';
import { useMe, useMigration } from '../../context.ts';
import { percentText, spaced } from '../../format.ts';
import { fieldsOf, roleObstacle } from '../../parts/action.tsx';
import { Card, Facts } from '../../parts/card.tsx';
import { Empty, Failure, Loaded, NotFound } from '../../parts/states.tsx';
import { Name, When } from '../../parts/text.tsx';
import { SuggestionsFor } from '../suggestions/suggestions.tsx';
import { DifferingRows } from '../table/differing-rows.tsx';
import { Assign } from './assign.tsx';
import { RelatedFindings } from './related.tsx';
import { Repair } from './repair.tsx';
import { Explanation, FindingBadge } from './summary.tsx';
import { ProposeWaiver, WaiverList } from './waivers.tsx';

export function FindingPage({ id }: { id: number }): ReactNode {
  return Number.isInteger(id) ? <Finding id={id} /> : <NotFound />;
}

function Finding({ id }: { id: number }): ReactNode {
  return (
    <Loaded query={useApi('/migrations/:name/findings/:id', { id })}>
      {({ finding, causes, members, comments, waivers }) => (
        <>
          <div className="page-title">
            <div className="row grow">
              <h2 className="large">{findingTitle(finding)}</h2>
              <span className="muted">#{id}</span>
              <FindingBadge finding={finding} />
            </div>
            <ProposeWaiver finding={finding} />
          </div>
          <div className="columns aside">
            <div className="stack">
              <Card title="What was found">
                <div className="padded">
                  <Explanation finding={finding} />
                </div>
              </Card>
              {finding.relation && (
                <Card title="Its cause" anchor="cause" note={finding.relation}>
                  <RelatedFindings findings={causes} />
                </Card>
              )}
              {members && <Under members={members} />}
              {waivers.length > 0 && (
                <Card title="Waivers">
                  <WaiverList waivers={waivers} />
                </Card>
              )}
              {finding.table && finding.check === 'rows' && <Examples finding={finding} />}
              <Repair finding={finding} />
              <SuggestionsFor finding={finding} />
              <Comments finding={id} comments={comments} />
            </div>
            <Details finding={finding} members={members} />
          </div>
        </>
      )}
    </Loaded>
  );
}

function Under({ members: { items, total, tables } }: { members: Members }): ReactNode {
  const note = `${plural(total, 'finding')} in ${plural(tables, 'table')}. They are assigned with it, but a waiver of it covers none of them.`;
  return (
    <Card title="Under it" note={note}>
      <RelatedFindings findings={items} />
      {total > items.length && <footer className="muted">And {count(total - items.length)} more.</footer>}
    </Card>
  );
}

function Examples({ finding }: { finding: TrackedFinding }): ReactNode {
  const view = useApi('/migrations/:name/table', { id: finding.table, cycle: finding.lastSeen.cycle });
  return (
    <Loaded query={view}>{(data) => <DifferingRows view={data} only={(own) => isExampleOf(finding, own)} />}</Loaded>
  );
}

function Details({ finding, members }: { finding: TrackedFinding; members?: Members }): ReactNode {
  const { tablePath } = useMigration();
  const { table, owner, count: size, share, firstSeen, lastSeen } = finding;
  const seen = ({ cycle, at }: typeof firstSeen): ReactNode => (
    <>
      <When at={at} />, {table ? <Link href={tablePath(table, { cycle })}>cycle {cycle}</Link> : `cycle ${cycle}`}
    </>
  );
  const assign = (
    <Assign
      title="Who looks after this finding?"
      owner={owner}
      under={members && `Also the ${plural(members.total, 'finding')} under it`}
      assign={(choice, commands) => commands.assignFinding({ id: finding.id, ...choice })}
    />
  );
  return (
    <Card title="Details" actions={assign}>
      <div className="padded">
        <Facts
          facts={[
            ['Owner', owner ?? 'Nobody'],
            [
              'Table',
              table !== '' && (
                <Link key="table" href={tablePath(table)}>
                  <Name id={table} />
                </Link>
              ),
            ],
            ['Check', `${spaced(finding.check)}, ${spaced(finding.kind)}`],
            ['Severity', finding.severity],
            ['Size', size !== undefined && `${count(size)}${share ? ` (${percentText(share)} of the rows)` : ''}`],
            ['Gross amount', finding.amount],
            ['First seen', seen(firstSeen)],
            ['Last seen', seen(lastSeen)],
          ]}
        />
      </div>
    </Card>
  );
}

function Comments({ finding, comments }: { finding: number; comments: Comment[] }): ReactNode {
  const refusal = roleObstacle(useMe(), 'engineer');
  const commandsFor = useCommands();
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: HTMLFormElement) =>
      commandsFor()
        .commentOnFinding({ id: finding, text: fieldsOf(form).text ?? '' })
        .then(() => form.reset()),
  });
  return (
    <Card title="Comments">
      {comments.length === 0 && <Empty title="No comments yet">What is known about the cause belongs here.</Empty>}
      <ul className="list">
        {comments.map(({ person, text, at }) => (
          <li key={`${person} ${at}`}>
            <div className="grow">
              <strong>{person}</strong>{' '}
              <span className="muted">
                <When at={at} />
              </span>
              <p className="written">{text}</p>
            </div>
          </li>
        ))}
      </ul>
      <form
        className="padded stack tight ruled"
        onSubmit={(event) => {
          event.preventDefault();
          if (!isPending) mutate(event.currentTarget);
        }}
      >
        <textarea
          name="text"
          aria-label="Your comment"
          placeholder="Add a comment"
          required
          maxLength={5000}
          rows={2}
          disabled={Boolean(refusal)}
        />
        {error && <Failure error={error} />}
        <div className="row">
          <span className="grow muted">{refusal}</span>
          <button type="submit" className="button" disabled={Boolean(refusal)}>
            Comment
          </button>
        </div>
      </form>
    </Card>
  );
}
