import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { groupBy } from '../../../../catalog/names.ts';
import { plural, someOf } from '../../../../cutover/wording.ts';
import type { Signature } from '../../../../store/signature.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import { useMigration } from '../../context.ts';
import { dayText } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Name, Signed } from '../../parts/text.tsx';

const WHAT_HAPPENED = 'What happened, and why will it not happen again?';

/** One entry for each signature, however many tables it was about. */
function Accepted({ records }: { records: (Signature & { table: string })[] }): ReactNode {
  return [...groupBy(records, ({ person, at }) => `${person} ${at}`)].map(([key, alike]) => {
    const { reason, ...signed } = alike[0] as Signature;
    return (
      <li key={key} className="top">
        <Badge state="accepted" />
        <div className="grow">
          <strong>{someOf(alike.map(({ table }) => table))}</strong>
          <p className="written">{reason}</p>
          <Signed verb="Accepted" {...signed} />
        </div>
      </li>
    );
  });
}

export function Incidents({ mishaps, incidents, ledger: { version } }: CutoverView): ReactNode {
  const { closed, tablePath } = useMigration();
  const several = mishaps.length > 1 && (
    <Action
      label="Accept several"
      needs="lead"
      obstacle={closed}
      title="Accept an incident in several tables?"
      reason={WHAT_HAPPENED}
      run={({ reason, tables = '' }, commands) => commands.acceptIncident({ reason, tables, version })}
      done="The incidents are accepted."
    >
      <Field
        label="Tables"
        hint="A pattern, such as mart.sales.*. Each table’s latest difference is accepted, if it lasted one night and is repaired."
      >
        <input name="tables" required />
      </Field>
    </Action>
  );
  return (
    <Card
      title="Incidents"
      actions={several}
      anchor="incidents"
      note="A repaired mishap of one night need not restart a streak."
    >
      {mishaps.length + incidents.length === 0 && (
        <Empty title="No incidents">After a mishap, repair the table and compare it again. It then appears here.</Empty>
      )}
      <ul className="list">
        {mishaps.map(({ table, day, cycles, streakIfAccepted }) => {
          const effect = `It differed on ${dayText(day)}, and has been clean since. Accepting that brings its streak to ${plural(streakIfAccepted, 'cycle')}.`;
          return (
            <li key={table} className="top">
              <div className="grow">
                <Link href={tablePath(table, { cycle: cycles[0] })}>
                  <Name id={table} />
                </Link>
                <p className="muted">{effect}</p>
              </div>
              <Action
                label="Accept the incident"
                look="primary"
                needs="lead"
                obstacle={closed}
                title={`Accept an incident in ${table}?`}
                reason={WHAT_HAPPENED}
                run={({ reason }, commands) => commands.acceptIncident({ reason, tables: table, version })}
                done="The incident is accepted."
              >
                <p>{effect}</p>
              </Action>
            </li>
          );
        })}
        <Accepted records={incidents} />
      </ul>
    </Card>
  );
}

export function Depth({ shallow, acceptances, ledger: { version } }: CutoverView): ReactNode {
  const { base, closed } = useMigration();
  return (
    <Card
      title="Depth"
      anchor="depth"
      note="A table that is not compared row by row, or is matched by likeness, needs a lead’s consent."
    >
      {shallow.length + acceptances.length === 0 && (
        <Empty title="Nothing to accept">A table appears here when its latest cycle was only consistent.</Empty>
      )}
      <ul className="list">
        {shallow.length > 0 && (
          <li className="top">
            <div className="grow">
              <Link href={`${base}/tables?state=consistent`}>{someOf(shallow, 8)}</Link>
              <p className="muted">Only consistent in the latest cycle. An acceptance counts from the next one on.</p>
            </div>
            <Action
              label="Accept the depth"
              look="primary"
              needs="lead"
              obstacle={closed}
              title="Accept less than every row?"
              reason="Why are these checks enough?"
              run={(fields, commands) => commands.acceptDepth({ ...fields, version })}
              done="Accepted. It counts from the next cycle on."
            >
              <p>It counts from the next cycle on, and lapses when a table’s rules change.</p>
              <Field label="Tables" hint={`A name, or a pattern. * is all: ${someOf(shallow)}.`}>
                <input name="tables" required defaultValue={shallow.length === 1 ? shallow[0] : '*'} />
              </Field>
            </Action>
          </li>
        )}
        <Accepted records={acceptances} />
      </ul>
    </Card>
  );
}
