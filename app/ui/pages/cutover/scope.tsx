import type { ReactNode } from 'react';
import { count, someOf } from '../../../../cutover/wording.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import type { LedgerLine } from '../../../views/ledger.ts';
import { useMigration } from '../../context.ts';
import { capitalised } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';

const MOST_SHOWN = 50;
const WHY_NO_PROOF = 'Why can cutover go ahead without its proof?';
const EFFECT = 'Cutover can then be approved without proof of it. A difference that is found later ends the excuse.';

/** The entries of the ledger that have no streak to speak for them. The others are on the page of the tables. */
export function Scope({ ledger: { entries, version }, status }: CutoverView): ReactNode {
  const { base, closed } = useMigration();
  const withState = (state: LedgerLine['state']): LedgerLine[] => entries.filter((line) => line.state === state);
  const unproved = withState('unproved');
  const lines = [
    ...unproved.filter(({ trouble }) => trouble === 'unverified'),
    ...withState('excused'),
    ...withState('excluded'),
  ];
  const tally = Object.entries(status.scope.counts).flatMap(([state, own]) => (own ? `${count(own)} ${state}` : []));
  const several = unproved.length > 0 && (
    <Action
      label="Excuse tables"
      needs="lead"
      obstacle={closed}
      title="Excuse tables from proof?"
      reason={WHY_NO_PROOF}
      run={(fields, change) => change(`${base}/excuses`, { ...fields, version })}
      done="Excused."
    >
      <p>{EFFECT}</p>
      <Field label="Tables" hint={`A name, or a pattern. These lack proof: ${someOf(unproved.map(({ id }) => id))}.`}>
        <input name="tables" required />
      </Field>
    </Action>
  );
  return (
    <Card
      title="Scope"
      anchor="scope"
      actions={several}
      note={`All that has ever been in scope needs proof or an excuse${tally.length > 0 ? `: ${tally.join(', ')}` : ''}.`}
    >
      {lines.length === 0 && (
        <Empty title="Nothing is left out">
          A table appears here when it cannot be verified, or is excused or excluded.
        </Empty>
      )}
      <ul className="list">
        {lines.slice(0, MOST_SHOWN).map((line) => (
          <Line key={line.id} line={line} version={version} />
        ))}
        {lines.length > MOST_SHOWN && (
          <li className="muted">And {count(lines.length - MOST_SHOWN)} more, which the evidence lists.</li>
        )}
      </ul>
    </Card>
  );
}

function Line({ line: { id, state, why = '', cutOver }, version }: { line: LedgerLine; version: string }): ReactNode {
  const { base, closed } = useMigration();
  const decision = { tables: id, exact: true, version };
  return (
    <li className="top">
      <Badge state={state} />
      <div className="grow">
        <Name id={id} />
        <p className="written">{state === 'unproved' ? capitalised(why) : why}</p>
      </div>
      {state === 'unproved' && !closed && (
        <Action
          label="Excuse"
          needs="lead"
          title={`Excuse ${id} from proof?`}
          reason={WHY_NO_PROOF}
          run={({ reason }, change) => change(`${base}/excuses`, { ...decision, reason })}
          done="Excused."
        >
          <p>{EFFECT}</p>
        </Action>
      )}
      {state === 'excused' && !closed && !cutOver && (
        <Action
          label="Revoke the excuse"
          look="danger"
          needs="lead"
          title={`Ask for proof of ${id} again?`}
          reason="Why does it need proof?"
          run={({ reason }, change) => change(`${base}/excuses/revoke`, { ...decision, reason })}
          done="It needs proof again."
        />
      )}
    </li>
  );
}
