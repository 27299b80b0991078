import type { MouseEvent, ReactNode } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { groupBy } from '../../../catalog/names.ts';
import { count, plural } from '../../../cutover/wording.ts';
import type { TableRow, TablesPage } from '../../views/tables.ts';
import { useMigration } from '../context.ts';
import { DAY_MS, isoDay, shortDayText } from '../format.ts';
import { Badge } from './badge.tsx';
import { Legend } from './chart.tsx';
import { Name } from './text.tsx';

type Mark = TableRow['marks'][number];

const MOST_DAYS = 120;
const FEWEST_DAYS = 14;
/** A day with several cycles shows the first of these that any of them was. */
const STATES = {
  different: 'Different',
  unverified: 'Unverified',
  incident: 'Accepted incident',
  consistent: 'Consistent',
  waived: 'Waived',
  equal: 'Equal',
  none: 'No cycle',
};
type State = keyof typeof STATES;
const WORST_FIRST = Object.keys(STATES);

export function stateOf({ verdict, clean, incident }: Mark): State {
  if (verdict !== 'different') return verdict;
  if (incident) return 'incident';
  return clean ? 'waived' : verdict;
}

/** Every calendar day up to the latest cycle's, so that a day without a cycle shows as a gap. */
function daysOf(cycles: { day: string }[]): string[] {
  const times = cycles.map(({ day }) => Date.parse(day));
  const last = Math.max(...times);
  const length = Math.min(MOST_DAYS, Math.max(FEWEST_DAYS, (last - Math.min(...times)) / DAY_MS + 1));
  return Array.from({ length }, (_, at) => isoDay(last - (length - 1 - at) * DAY_MS));
}

interface StripProps {
  table: string;
  marks: (Mark & { day?: string })[];
  days: string[];
}

/** The cells are a short cut for a pointer. By keyboard, the table's page has a list of its cycles. */
function Strip({ table, marks, days }: StripProps): ReactNode {
  const { tablePath } = useMigration();
  const byDay = groupBy(marks, ({ day }) => day ?? '');
  const cells = days.map((day) => {
    const worst = byDay
      .get(day)
      ?.toSorted((a, b) => WORST_FIRST.indexOf(stateOf(a)) - WORST_FIRST.indexOf(stateOf(b)) || b.cycle - a.cycle)[0];
    return { day, cycle: worst?.cycle, state: worst ? stateOf(worst) : ('none' as const) };
  });
  const summary = [...groupBy(cells, ({ state }) => STATES[state])].map(
    ([state, own]) => `${state}: ${plural(own.length, 'day')}`,
  );
  const cellAt = ({ target }: MouseEvent): (typeof cells)[number] | undefined =>
    cells[Number((target as HTMLElement).dataset.at)];
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useKeyWithMouseEvents: see above
    <div
      className={days.length > 60 ? 'strip dense' : 'strip'}
      role="img"
      aria-label={summary.join(', ')}
      onClick={(event) => cellAt(event)?.cycle && navigate(tablePath(table, { cycle: cellAt(event)?.cycle }))}
      onMouseOver={(event) => {
        const cell = cellAt(event);
        if (cell) (event.target as HTMLElement).title = `${shortDayText(cell.day)}: ${STATES[cell.state]}`;
      }}
    >
      {cells.map(({ day, state }, at) => (
        <span key={day} className={`swatch ${state}`} data-at={at} />
      ))}
    </div>
  );
}

function DayAxis({ days }: { days: string[] }): ReactNode {
  return (
    <div className="day-axis" aria-hidden>
      {[0, days.length >> 1, days.length - 1].map((at) => (
        <span key={at}>{shortDayText(days[at] as string)}</span>
      ))}
    </div>
  );
}

export function TableHistory({ table, marks }: { table: string; marks: (Mark & { day: string })[] }): ReactNode {
  const days = daysOf(marks);
  return (
    <div className="padded">
      <Strip table={table} marks={marks} days={days} />
      <DayAxis days={days} />
    </div>
  );
}

export function HeatMap({ page: { items, cycles } }: { page: TablesPage }): ReactNode {
  const { tablePath, streak } = useMigration();
  const days = daysOf(cycles);
  const dayOf = new Map(cycles.map(({ cycle, day }) => [cycle, day]));
  return (
    <>
      <ul className="heat-map">
        <li className="heading" aria-hidden>
          <span>Table</span>
          <DayAxis days={days} />
          <span>Latest</span>
          <span className="number">Streak</span>
        </li>
        {items.map(({ id, state, standing: { cleanCycles }, wave, marks }) => (
          <li key={id}>
            <span>
              <Link href={tablePath(id)}>
                <Name id={id} />
              </Link>{' '}
              {wave && <span className="tag">wave {wave}</span>}
            </span>
            <Strip table={id} days={days} marks={marks.map((mark) => ({ ...mark, day: dayOf.get(mark.cycle) }))} />
            <Badge state={state} />
            <span className={cleanCycles < streak.need ? 'number strong' : 'number muted'}>
              <span className="unseen">Streak: </span>
              {count(cleanCycles)}
              {cleanCycles < streak.need && <span className="muted"> / {count(streak.need)}</span>}
            </span>
          </li>
        ))}
      </ul>
      <footer>
        <Legend entries={Object.entries(STATES)} />
      </footer>
    </>
  );
}
