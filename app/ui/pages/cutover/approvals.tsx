import { CircleCheck, CircleDashed, CircleSlash, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { groupBy } from '../../../../catalog/names.ts';
import { standingText } from '../../../../cutover/ledger-text.ts';
import { count, plural, someOf } from '../../../../cutover/wording.ts';
import type { DecisionStatus } from '../../../status.ts';
import type { CutoverView, Exceptions } from '../../../views/cutover.ts';
import type { Note } from '../../../views/ledger.ts';
import { useMe, useMigration } from '../../context.ts';
import { capitalised } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Card, Facts } from '../../parts/card.tsx';
import { Signed, When } from '../../parts/text.tsx';

const LAPSES_SHOWN = 5;
const NAMES_SHOWN = 10;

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
  const { name, closed } = useMigration();
  const me = useMe();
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
            run={({ reason }, commands) => commands.approve({ reason, wave, digest, rejection: latestRejection })}
            done="Your approval is recorded."
          >
            <p>The last approval is final. If the evidence changes while you read this, yours is refused.</p>
            <Facts
              facts={[
                ['Evidence', <code key="digest">{digest.slice(0, 16)}</code>],
                ['It rests on', plural(view.status.cycles, 'cycle')],
                ...(exceptions ? exceptionFacts(exceptions, view) : []),
              ]}
            />
          </Action>
          <Action
            label="Reject"
            look="danger"
            needs="lead"
            title={`Reject the cutover of ${what} for now?`}
            reason="What must change first?"
            run={({ reason }, commands) => commands.reject({ reason, wave, digest })}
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
function exceptionFacts(own: Exceptions, { waivers, ledger, status }: CutoverView): [string, ReactNode][] {
  const waived = waivers
    .filter(({ id }) => own.waivers.includes(id))
    .map(({ text, allows, caution }) => `${capitalised(text)}. ${allows} ${caution ?? ''}`);
  const excused = new Set(own.excused);
  const standings = groupBy(
    ledger.entries.filter(({ id }) => excused.has(id)),
    standingText,
  );
  return [
    ['Exceptions', `${plural(own.waivers.length, 'waiver')}, ${plural(own.incidents, 'incident')}`],
    ['Waived', linesOf(waived)],
    [
      'Excused from proof',
      linesOf([...standings].map(([text, alike]) => `${namesOf(alike.map(({ id }) => id))}: ${text}`)),
    ],
    ['Not proved row by row', namesOf(own.atAcceptedDepth)],
    ['Excluded', namesOf(own.excluded)],
    ['Never compared', namesOf(status.scope.uncovered)],
    ['Rows not compared', linesOf(own.filters.map(noteText))],
    ['Also note', linesOf(own.doubts.map(noteText))],
  ];
}

const namesOf = (ids: string[]): string | false => ids.length > 0 && someOf(ids, NAMES_SHOWN);
const noteText = ({ table, text }: Note): string => `${table}: ${text}`;

function linesOf(lines: string[]): ReactNode {
  return lines.length > 0 && [...new Set(lines)].map((line) => <p key={line}>{line}</p>);
}
