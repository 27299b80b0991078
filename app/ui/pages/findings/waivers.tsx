import { ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { stands } from '../../../../cutover/findings.ts';
import { hasRole } from '../../../../cutover/people.ts';
import { allowanceText, amountInProportion } from '../../../../cutover/waivers.ts';
import { count } from '../../../../cutover/wording.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import type { WaiverView } from '../../../views/waivers.ts';
import { useMe, useMigration } from '../../context.ts';
import { capitalised, DAY_MS, isoDay } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Signed } from '../../parts/text.tsx';
import { usePeople } from './people.ts';

const USUAL_DAYS = 30;

export function ProposeWaiver({ finding }: { finding: TrackedFinding }): ReactNode {
  const { closed, today } = useMigration();
  const people = usePeople();
  const { id, state, unwaivable, version } = finding;
  return (
    <Action
      label="Propose a waiver"
      icon={ShieldCheck}
      look={state === 'waived' ? undefined : 'primary'}
      needs="engineer"
      obstacle={closed ?? (stands(state) ? unwaivable : `It is ${state} already.`)}
      title="Propose a waiver"
      reason="Why can the business live with this difference?"
      run={({ maxRows, until = '', ...terms }, commands) =>
        commands.proposeWaiver({
          ...terms,
          until,
          finding: id,
          version,
          maxRows: maxRows ? Number(maxRows) : undefined,
        })
      }
      done="The waiver is proposed, and waits for a lead."
    >
      <p>
        Once a lead accepts it, the differences that this finding has now count as clean, also in its earlier cycles.
        Another row, another value, or the day after, fails. Give a ceiling only to cover rows that nobody has seen.
      </p>
      <Ceiling finding={finding} />
      <div className="fields">
        <Field label="Until">
          <input
            name="until"
            type="date"
            required
            min={today}
            defaultValue={isoDay(Date.parse(today) + USUAL_DAYS * DAY_MS)}
          />
        </Field>
        <Field label="Owner">
          <select name="owner">
            {people.map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </Field>
      </div>
    </Action>
  );
}

function Ceiling({ finding }: { finding: TrackedFinding }): ReactNode {
  const { count: size = 1, amount } = finding;
  const [rows, setRows] = useState('');
  const [sum, setSum] = useState('');
  const maxRows = /^[1-9]\d{0,14}$/.test(rows) ? Number(rows) : undefined;
  const maxAmount = sum || (maxRows === undefined ? undefined : amountInProportion(finding, maxRows));
  return (
    <>
      <div className="fields">
        <Field label="Most rows" hint={`Optional. It is ${count(size)} now.`}>
          <input name="maxRows" type="number" min={size} onChange={({ target }) => setRows(target.value)} />
        </Field>
        {amount !== undefined && (
          <Field label="Largest gross amount" hint={`Optional. It is ${amount} now.`}>
            <input name="maxAmount" inputMode="decimal" onChange={({ target }) => setSum(target.value)} />
          </Field>
        )}
      </div>
      {(maxRows ?? maxAmount) !== undefined && (
        <p className="strong">{allowanceText({ maxRows, maxAmount }, finding)}</p>
      )}
    </>
  );
}

export function WaiverList({ waivers }: { waivers: WaiverView[] }): ReactNode {
  const waitingFirst = waivers.toSorted(
    (a, b) => Number(Boolean(a.accepted ?? a.revoked)) - Number(Boolean(b.accepted ?? b.revoked)) || b.id - a.id,
  );
  const me = useMe();
  const hasOtherLead = usePeople().some((other) => other.name !== me.name && hasRole(other, 'lead'));
  return (
    <ul className="list">
      {waitingFirst.map((waiver) => (
        <WaiverItem
          key={waiver.id}
          waiver={waiver}
          needsAnother={hasOtherLead && [waiver.owner, waiver.proposed.person].includes(me.name)}
        />
      ))}
    </ul>
  );
}

function WaiverItem({ waiver, needsAnother }: { waiver: WaiverView; needsAnother: boolean }): ReactNode {
  const { base, closed, today } = useMigration();
  const { id, finding, text, allows, caution, version, reason, owner, until, proposed, accepted, revoked } = waiver;
  const state = revoked ? 'revoked' : until < today ? 'expired' : accepted ? 'accepted' : 'proposed';
  const terms = (
    <>
      <p className="strong">{capitalised(text)}</p>
      <p>{allows}</p>
      {caution && <p className="strong">{caution}</p>}
    </>
  );
  return (
    <li className="top">
      <Badge state={state} />
      <div className="grow">
        <Link href={`${base}/findings/${finding}`}>{capitalised(text)}</Link>
        {caution && <p className="strong">{caution}</p>}
        <p className="written">{reason}</p>
        <p className="dotted">
          <span className="muted">
            Owned by <strong>{owner}</strong>
          </span>
          <Signed verb="proposed" {...proposed} />
          {accepted && <Signed verb="accepted" {...accepted} />}
          {revoked && <Signed verb="revoked" {...revoked} />}
        </p>
      </div>
      {!revoked && !closed && (
        <div className="row">
          {!accepted && (
            <Action
              label="Accept"
              look="primary"
              needs="lead"
              obstacle={
                state === 'expired'
                  ? 'The proposal has expired.'
                  : needsAnother && 'Nobody accepts their own waiver while there is another lead.'
              }
              title="Accept this waiver?"
              run={(_, commands) => commands.acceptWaiver({ id, version })}
              done="The waiver is accepted."
            >
              {terms}
              <p>It counts at once, also for the finding’s earlier cycles that it covers.</p>
            </Action>
          )}
          <Action
            label={accepted ? 'Revoke' : 'Decline'}
            look="danger"
            needs="lead"
            title={accepted ? 'Revoke this waiver?' : 'Decline this waiver?'}
            reason="Why should it not count?"
            run={(fields, commands) => commands.revokeWaiver({ id, ...fields, version })}
            done="The waiver does not count."
          >
            {terms}
            <p>It then counts for no cycle, not even a past one.</p>
          </Action>
        </div>
      )}
    </li>
  );
}
