import type * as Plot from '@observablehq/plot';
import type { ReactNode } from 'react';
import type { CatalogColumn } from '../../../../activities/catalog.ts';
import type { Profile } from '../../../../catalog/survey.ts';
import { count } from '../../../../cutover/wording.ts';
import { percentText } from '../../format.ts';
import { Facts } from '../../parts/card.tsx';
import { Chart } from '../../parts/chart.tsx';
import { Value } from '../../parts/value.tsx';

export const SIDE_NAMES = [
  ['source', 'Mart'],
  ['target', 'Lake'],
] as const;

/** The profiles of a column and its partner, side by side and on one scale. */
export function Profiles({ sides }: { sides: [string, CatalogColumn | undefined][] }): ReactNode {
  const boxes = sides.flatMap(([side, column]) => {
    const { min, quantiles = [], max } = column?.profile ?? {};
    const [least, lower, median, upper, most] = [min, ...quantiles, max].map(Number);
    return [least, lower, median, upper, most].every(Number.isFinite)
      ? { side, least, lower, median, upper, most }
      : [];
  });
  const draw = (plot: typeof Plot): Plot.PlotOptions => ({
    marginLeft: 52,
    marginTop: 0,
    marginBottom: 22,
    x: { label: null, grid: true, ticks: 5, tickSize: 0 },
    y: { label: null, domain: boxes.map(({ side }) => side), tickSize: 0, padding: 0.35 },
    marks: [
      plot.ruleY(boxes, { y: 'side', x1: 'least', x2: 'most' }),
      plot.barX(boxes, { y: 'side', x1: 'lower', x2: 'upper', fill: 'var(--info-soft)', stroke: 'var(--mart-line)' }),
      plot.tickX(boxes, { y: 'side', x: 'median', stroke: 'var(--mart-line)', strokeWidth: 3 }),
    ],
  });
  const commonest = Math.max(...sides.map(([, column]) => column?.profile?.frequent[0]?.count ?? 0));
  return (
    <div className="padded stack">
      {boxes.length > 0 && (
        <Chart label="Range, quartiles and median of each side" height={30 + 32 * boxes.length} draw={draw} />
      )}
      <div className="columns apart">
        {sides.map(([side, column]) => (
          <div key={side} className="stack tight">
            <strong>{side}</strong>
            {column?.profile ? (
              <Figures profile={column.profile} commonest={commonest} />
            ) : (
              <p className="muted">There is no profile. The next cycle makes one, if it can read the column.</p>
            )}
          </div>
        ))}
      </div>
    </div>
  );
}

function Figures({ profile, commonest }: { profile: Profile; commonest: number }): ReactNode {
  const { count: rows, nulls, distinct, min, max, quantiles, frequent, patterns } = profile;
  const value = (text: string | undefined): ReactNode => text !== undefined && <Value text={text} />;
  return (
    <>
      <Facts
        facts={[
          ['Sampled', `${count(rows)} rows, ${count(distinct)} distinct, ${percentText(nulls / (rows || 1))} null`],
          ['Minimum', value(min)],
          ['Median', value(quantiles?.[1])],
          ['Maximum', value(max)],
          ['Usual pattern', value(patterns[0]?.pattern)],
        ]}
      />
      {frequent.length > 0 && (
        <ul className="frequent" aria-label="The most frequent values">
          {frequent.map((own) => (
            <li key={own.value}>
              <Value text={own.value} />
              <span className="bar" style={{ width: `${(100 * own.count) / commonest}%` }} />
              <span className="number muted">{count(own.count)}</span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
