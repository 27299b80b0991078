import { CircleCheck, CircleDashed, CircleSlash, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { count, plural, someOf } from '../../../../cutover/wording.ts';
import type { DecisionStatus } from '../../../status.ts';
import type { CutoverView, Exceptions } from '../../../views/cutover.ts';
import { useMe, useMigration } from '../../context.ts';
import { Action } from '../../parts/action.tsx';
import { Card, Facts } from '../../parts/card.tsx';
import { Signed, When } from '../../parts/text.tsx';

const LAPSES_SHOWN = 5;

interface ApprovalsProps {
  view: CutoverView;
  decision: DecisionStatus;
  wave?: string;
  isApproved: boolean;
}

export function Approvals({
  view,
  decision: { gate, digest, approvals },
  wave,
  isApproved,
}: ApprovalsProps): ReactNode {
  const [{ base, name, closed }, me] = [useMigration(), useMe()];
  const what = wave === undefined ? name : `wave ${wave}`;
  const hasSigned = approvals.given.some(({ person }) => person === me.name);
  const blocked = !gate.ready && `The gate is shut: ${gate.blockers.join('; ')}.`;
  const rejection = view.rejections.find(({ detail }) => (detail as { wave?: string }).wave === wave);
  const latestRejection = view.rejections[0]?.number ?? 0;
  const exceptions = view.exceptions.find((own) => own.wave === wave);
  return (
    <Card title="Approvals" note={`${count(approvals.filled)} of ${count(approvals.needed)} given.`}>
      <ul className="checklist">
        {approvals.given.map(({ person, groups, reason, at }) => (
          <li key={person} className="met">
            <CircleCheck />
            <div className="grow">
              <Signed verb="Approved" person={person} at={at} />
              {groups.length > 0 && <span className="muted">, of {groups.join(' and ')}</span>}
              <p className="written">{reason}</p>
            </div>
          </li>
        ))}
        {(closed ? [] : approvals.awaited).map((who) => (
          <li key={who}>
            <CircleDashed />
            <span className="muted">Waiting for {who}</span>
          </li>
        ))}
        {approvals.lapsed.slice(-LAPSES_SHOWN).map(({ person, at, lapsedAt, why }) => (
          <li key={`${person} ${at}`}>
            <CircleSlash />
            <span className="muted">
              The approval of <strong>{person}</strong> lapsed <When at={lapsedAt} />: {why}.
            </span>
          </li>
        ))}
      </ul>
      {rejection && !isApproved && (
        <div className="padded ruled">
          <Signed verb="Last rejected" person={rejection.person ?? ''} at={rejection.at} />
          <p className="written">{rejection.summary}</p>
        </div>
      )}
      {!isApproved && !closed && (
        <footer>
          <Action
            label="Approve"
            icon={PenLine}
            look="primary"
            needs="lead"
            obstacle={blocked || (hasSigned && 'You have approved already. One person never counts as two.')}
            title={`Approve the cutover of ${what}?`}
            reason="What convinced you?"
            run={({ reason }, change) =>
              change(`${base}/approve`, { reason, wave, digest, rejection: latestRejection })
            }
            done="Your approval is recorded."
          >
            <p>The last approval is final. If the evidence changes while you read this, yours is refused.</p>
            <Facts
              facts={[
                ['Evidence', <code key="digest">{digest.slice(0, 16)}</code>],
                ['It rests on', plural(view.status.cycles, 'cycle')],
                ...(exceptions ? exceptionFacts(exceptions) : []),
              ]}
            />
          </Action>
          <Action
            label="Reject"
            look="danger"
            needs="lead"
            title={`Reject the cutover of ${what} for now?`}
            reason="What must change first?"
            run={({ reason }, change) => change(`${base}/reject`, { reason, wave, digest })}
            done="Rejected."
          >
            <p>
              The approvals given so far are void,{' '}
              {wave === undefined ? 'those of every wave' : 'those of all remaining tables'} included. What is cut over
              already stays so. Cycles go on.
            </p>
          </Action>
        </footer>
      )}
    </Card>
  );
}

/** What an approval of these tables, and of no others, lets pass. */
function exceptionFacts({ waivers, incidents, excused, excluded, filters, doubts }: Exceptions): [string, ReactNode][] {
  return [
    ['Exceptions', `${plural(waivers.length, 'waiver')}, ${plural(incidents, 'incident')}`],
    ['Excused from proof', excused.length > 0 && someOf(excused, 10)],
    ['Excluded', excluded.length > 0 && someOf(excluded, 10)],
    ['Rows not compared', linesOf(filters)],
    ['Also note', linesOf(doubts)],
  ];
}

function linesOf(notes: Exceptions['filters']): ReactNode {
  if (notes.length === 0) return undefined;
  return notes.map(({ table, text }) => (
    <p key={`${table} ${text}`}>
      {table}: {text}
    </p>
  ));
}
