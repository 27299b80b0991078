import type * as Plot from '@observablehq/plot';
import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import { findingTitle } from '../../../../cutover/finding-text.ts';
import { count, plural } from '../../../../cutover/wording.ts';
import type { Overview } from '../../../views/overview.ts';
import { useMigration } from '../../context.ts';
import { capitalised, percentText, shortDayText, spaced } from '../../format.ts';
import { Card, Onward } from '../../parts/card.tsx';
import { Chart, Legend, thinned } from '../../parts/chart.tsx';
import { Empty } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { FindingBadge } from '../findings/summary.tsx';

const NEWS_SHOWN = 4;

export function News({ groupedNews: news }: Overview): ReactNode {
  const { base } = useMigration();
  const more = news.total - NEWS_SHOWN;
  return (
    <Card
      title="Since yesterday"
      actions={more > 0 && <Onward href={`${base}/findings?state=all`}>{count(more)} more</Onward>}
    >
      {news.total === 0 && <Empty title="Nothing new">No finding appeared, came back or was fixed in 24 hours.</Empty>}
      <ul className="list">
        {news.items.slice(0, NEWS_SHOWN).map((finding) => (
          <li key={finding.id}>
            <FindingBadge finding={finding} />
            <Link className="grow" href={`${base}/findings/${finding.id}`}>
              {findingTitle(finding)}
              {finding.members && `, and ${plural(finding.members.total, 'more finding')}`}
            </Link>
            <Name id={finding.table} />
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function BurnDown({ cycles }: Overview): ReactNode {
  const draw = useCallback(
    (plot: typeof Plot): Plot.PlotOptions => {
      // Each day as its last cycle left it.
      const days = new Map(cycles.flatMap(({ day, tally }) => (tally ? [[day, tally] as const] : [])));
      const bars = [...days].flatMap(([day, { openErrors, waivedErrors }]) => [
        { day, errors: openErrors, state: 'open' },
        { day, errors: waivedErrors, state: 'waived' },
      ]);
      const most = Math.max(1, ...[...days.values()].map((tally) => tally.openErrors + tally.waivedErrors));
      const title = ({ day, errors, state }: (typeof bars)[number]): string =>
        `${shortDayText(day)}: ${errors} ${state}`;
      return {
        marginLeft: 28,
        marginRight: 4,
        marginTop: 8,
        marginBottom: 22,
        x: { type: 'band', label: null, ticks: thinned([...days.keys()]), tickFormat: shortDayText, tickSize: 0 },
        y: { label: null, grid: true, domain: [0, most], ticks: Math.min(4, most), tickFormat: 'd', tickSize: 0 },
        marks: [
          plot.barY(bars, {
            x: 'day',
            y: 'errors',
            fill: ({ state }) => (state === 'open' ? 'var(--bad-fill)' : 'transparent'),
            stroke: ({ state }) => (state === 'open' ? 'none' : 'var(--waived-fill)'),
            inset: days.size > 60 ? 0 : 0.5,
            title,
          }),
        ],
      };
    },
    [cycles],
  );
  const first = cycles[0]?.tally;
  const last = cycles.at(-1)?.tally;
  const legend = (
    <Legend
      entries={[
        ['open', 'Open'],
        ['outlined', 'Waived'],
      ]}
    />
  );
  return (
    <Card title="Errors by day" actions={last && legend}>
      {last ? (
        <div className="padded stack grow">
          <Chart
            label={`Open errors went from ${first?.openErrors ?? 0} to ${last.openErrors} over ${plural(cycles.length, 'cycle')}.`}
            height={140}
            draw={draw}
          />
        </div>
      ) : (
        <Empty title="Nothing to draw yet">The first cycle brings the first bar.</Empty>
      )}
    </Card>
  );
}

export const DEPTHS: Record<string, string> = {
  rows: 'Every row',
  statistics: 'Statistics only',
  schema: 'Schema only',
  excluded: 'Excluded',
  unmapped: 'Unmapped',
};

export function Coverage({ coverage }: Overview): ReactNode {
  const { base } = useMigration();
  return (
    <Card
      title="Coverage"
      note="How deeply the marts are compared."
      actions={<Onward href={`${base}/catalog`}>Catalog</Onward>}
    >
      <div className="padded stack">
        {Object.entries(coverage).map(([what, tally]) => {
          const parts = Object.keys({ ...DEPTHS, ...tally }).flatMap((by) =>
            tally[by] ? { by, size: tally[by] } : [],
          );
          const all = parts.reduce((sum, { size }) => sum + size, 0);
          return (
            <div key={what} className="stack tight">
              <div className="row">
                <strong className="grow">{capitalised(what)}</strong>
                <span className="muted">
                  {percentText((tally.rows ?? 0) / (all || 1))} of {count(all)} row by row
                </span>
              </div>
              <div className="shares">
                {parts.map(({ by, size }) => (
                  <span key={by} className={`swatch by-${by}`} style={{ flexGrow: size }} />
                ))}
              </div>
              <Legend
                entries={parts.map(({ by, size }) => [`by-${by}`, `${DEPTHS[by] ?? spaced(by)}: ${count(size)}`])}
              />
            </div>
          );
        })}
      </div>
    </Card>
  );
}
