import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { progressText } from '../../../cutover/progress.ts';
import { count } from '../../../cutover/wording.ts';
import { useMigration } from '../context.ts';
import { capitalised } from '../format.ts';
import { Card } from './card.tsx';
import { Name } from './text.tsx';

const MOST_SHOWN = 10;

/** The long tables of the running cycle, or `only` one. It is no live region, which would be read aloud every second. */
export function TablesAtWork({ only }: { only?: string }): ReactNode {
  const { status, tablePath } = useMigration();
  const tables = status?.running?.atWork?.filter(({ table }) => (only ?? table) === table) ?? [];
  if (tables.length === 0) return null;
  // A table has no page before a cycle is recorded.
  const hasLinks = only === undefined && status?.latestCycle !== undefined;
  return (
    <Card title="Being compared now" note="Rows and time left are estimates, for the current step.">
      <ul className="list at-work">
        {tables.slice(0, MOST_SHOWN).map((progress, place) => {
          const { table, rowsDone, rowsTotal } = progress;
          const name = <Name id={table} />;
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: two workers may be at the same step of one table
            <li key={place}>
              <span className="grow">{hasLinks ? <Link href={tablePath(table)}>{name}</Link> : name}</span>
              <span className="muted">{capitalised(progressText(progress))}</span>
              {rowsTotal !== undefined && <progress value={rowsDone} max={rowsTotal} aria-label={`Rows of ${table}`} />}
            </li>
          );
        })}
        {tables.length > MOST_SHOWN && <li className="muted">and {count(tables.length - MOST_SHOWN)} more</li>}
      </ul>
    </Card>
  );
}
