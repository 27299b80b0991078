import type { ReactNode } from 'react';
import { groupBy } from '../../../../catalog/names.ts';
import { EXCUSE_TERMS, standingText } from '../../../../cutover/ledger-text.ts';
import { count, someOf } from '../../../../cutover/wording.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import type { LedgerLine, ScopeSummary } from '../../../views/ledger.ts';
import { useMigration } from '../../context.ts';
import { capitalised } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { NoCycle } from '../overview/overview.tsx';

const MOST_SHOWN = 50;
const WHY_NO_PROOF = 'Why can cutover go ahead without its proof?';
const NAMES_SHOWN = 8;

/** Tables that fall short of a whole proof in the same way. */
interface Shortfall {
  state: string;
  ids: string[];
  why: string;
}

const isUnverified = ({ trouble }: LedgerLine): boolean => trouble === 'unverified';
const idsOf = (lines: LedgerLine[]): string[] => lines.map(({ id }) => id);

/** Those that need no line each, since there is nothing to decide about them here. */
function shortfallsOf(unproved: LedgerLine[], { exceptions, uncovered, filters }: ScopeSummary): Shortfall[] {
  const shallow = idsOf(exceptions.filter(({ atAcceptedDepth }) => atAcceptedDepth));
  return [
    ...[...groupBy(unproved, ({ why = '' }) => why)].map(([why, alike]) => ({
      state: 'unproved',
      ids: idsOf(alike),
      why,
    })),
    { state: 'never_compared', ids: uncovered, why: 'in a mart, but not in the config' },
    { state: 'shallow', ids: shallow, why: 'not proved row by row, at a depth that a lead has accepted' },
    ...filters.map(({ table, text }) => ({ state: 'filtered', ids: [table], why: text })),
  ].filter(({ ids }) => ids.length > 0);
}

/** All that lacks proof, needs none, or is proved only in part. */
export function Scope({ ledger: { entries, version }, status }: CutoverView): ReactNode {
  const { closed } = useMigration();
  const withState = (state: LedgerLine['state']): LedgerLine[] => entries.filter((line) => line.state === state);
  const unproved = withState('unproved');
  const lines = [...unproved.filter(isUnverified), ...withState('excused'), ...withState('excluded')];
  const shortfalls = shortfallsOf(
    unproved.filter((line) => !isUnverified(line)),
    status.scope,
  );
  const tally = Object.entries(status.scope.counts).flatMap(([state, own]) => (own ? `${count(own)} ${state}` : []));
  const several = unproved.length > 0 && (
    <Action
      label="Excuse tables"
      needs="lead"
      obstacle={closed}
      title="Excuse tables from proof?"
      reason={WHY_NO_PROOF}
      run={({ reason, tables = '' }, commands) => commands.excuse({ reason, tables, version })}
      done="Excused."
    >
      <p>Cutover can then be approved without proof of them. How long that holds depends on how each stands now.</p>
      {[...groupBy(unproved, ({ trouble }) => EXCUSE_TERMS[trouble])].map(([terms, alike]) => (
        <p key={terms}>
          <strong>{someOf(idsOf(alike))}</strong>: {terms}
        </p>
      ))}
      <Field label="Tables" hint={`A name, or a pattern. These lack proof: ${someOf(idsOf(unproved))}.`}>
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
      {status.cycles === 0 && <NoCycle />}
      {status.cycles > 0 && lines.length + shortfalls.length === 0 && (
        <Empty title="Nothing is left out">
          A table appears here when it lacks proof, is excused or excluded, or is compared in part or not at all.
        </Empty>
      )}
      <ul className="list">
        {lines.slice(0, MOST_SHOWN).map((line) => (
          <Line key={line.id} line={line} version={version} />
        ))}
        <More all={lines.length} />
        {shortfalls.slice(0, MOST_SHOWN).map(({ state, ids, why }) => (
          <li key={`${state} ${ids[0]}`} className="top">
            <Badge state={state} />
            <div className="grow">
              <strong>{someOf(ids, NAMES_SHOWN)}</strong>
              <p className="written">{capitalised(why)}</p>
            </div>
          </li>
        ))}
        <More all={shortfalls.length} />
      </ul>
    </Card>
  );
}

function More({ all }: { all: number }): ReactNode {
  return all > MOST_SHOWN && <li className="muted">And {count(all - MOST_SHOWN)} more, which the evidence lists.</li>;
}

function Line({ line, version }: { line: LedgerLine; version: string }): ReactNode {
  const { id, state, why = '', trouble, cutOver } = line;
  const { closed } = useMigration();
  const decision = { tables: id, exact: true, version };
  return (
    <li className="top">
      <Badge state={state} />
      <div className="grow">
        <Name id={id} />
        <p className="written">{state === 'unproved' ? capitalised(why) : why}</p>
        {state === 'excused' && <p className="muted">{capitalised(standingText(line))}</p>}
      </div>
      {state === 'unproved' && !closed && (
        <Action
          label="Excuse"
          needs="lead"
          title={`Excuse ${id} from proof?`}
          reason={WHY_NO_PROOF}
          run={({ reason }, commands) => commands.excuse({ ...decision, reason })}
          done="Excused."
        >
          <p>Cutover can then be approved without proof of it.</p>
          <p>{EXCUSE_TERMS[trouble]}</p>
        </Action>
      )}
      {state === 'excused' && !closed && !cutOver && (
        <Action
          label="Revoke the excuse"
          look="danger"
          needs="lead"
          title={`Ask for proof of ${id} again?`}
          reason="Why does it need proof?"
          run={({ reason }, commands) => commands.revokeExcuse({ ...decision, reason })}
          done="It needs proof again."
        />
      )}
    </li>
  );
}
