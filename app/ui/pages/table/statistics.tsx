import type * as Plot from '@observablehq/plot';
import { EqualNot } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { Exact } from '../../../../cutover/findings.ts';
import type { ColumnStatistics, TableStatistics } from '../../../../cutover/results.ts';
import { count } from '../../../../cutover/wording.ts';
import type { TableView } from '../../../views/tables.ts';
import { Card, Grid } from '../../parts/card.tsx';
import { Chart, Legend } from '../../parts/chart.tsx';
import { Picker } from '../../parts/filters.tsx';
import { Empty } from '../../parts/states.tsx';
import { Value, Visible } from '../../parts/value.tsx';
import { useUrlState } from '../../paths.ts';
import { Profiles, SIDE_NAMES } from '../catalog/profile.tsx';

type Figure = (column: ColumnStatistics, rows: number) => string | number | undefined;

/** These two are floats, whose last digits depend on the order of summing. */
const rounded = (value: number | undefined): number | undefined => value && Number(value.toPrecision(9));

const FIGURES: Record<string, Figure> = {
  Rows: (_, rows) => rows,
  Nulls: ({ nulls }) => nulls,
  'Empty texts': ({ empties }) => empties,
  Unreadable: ({ unparsed }) => unparsed,
  Distinct: ({ distinct }) => distinct,
  Minimum: ({ min }) => min,
  Maximum: ({ max }) => max,
  Sum: ({ sum }) => sum,
  Mean: ({ mean }) => rounded(mean),
  Deviation: ({ deviation }) => rounded(deviation),
  'Longest text': ({ length }) => length?.max,
  'Total length': ({ length }) => length?.total,
};

const isNumber = (text: string | undefined): text is string => /^-?\d+(\.\d+)?(e[-+]?\d{1,2})?$/i.test(text ?? '');

interface Pair {
  name: string;
  source?: string;
  target?: string;
  /** Lake minus mart, of numbers. */
  gap?: string;
  differs: boolean;
}

function figuresOf({ rows, columns }: TableStatistics, column: string): Pair[] {
  const own = Object.hasOwn(columns, column) ? columns[column] : undefined;
  return Object.entries(own ? FIGURES : {}).flatMap(([name, figure]) => {
    const [source, target] = SIDE_NAMES.map(([side]) => (own && figure(own[side], rows[side]))?.toString());
    if (source === undefined && target === undefined) return [];
    const isText = own?.holds === 'text' && (name === 'Minimum' || name === 'Maximum');
    const gap = !isText && isNumber(source) && isNumber(target) ? Exact.sub(target, source).toString() : undefined;
    return { name, source, target, gap, differs: gap === undefined ? source !== target : gap !== '0' };
  });
}

export function Statistics({ result: { statistics }, trend, columns, sampleRows }: TableView): ReactNode {
  const { params, hrefWith } = useUrlState();
  if (!statistics)
    return (
      <Empty title="This cycle gathered no statistics">
        They come with the `statistics` check, once both sides can be read.
      </Empty>
    );
  const names = Object.keys(statistics.columns);
  const differing = new Set(names.filter((name) => figuresOf(statistics, name).some(({ differs }) => differs)));
  const column = names.find((name) => name === params.column) ?? [...differing, ...names][0] ?? '';
  const figures = figuresOf(statistics, column);
  const { source, target } = columns.find((pair) => pair.source?.name === column) ?? {};
  return (
    <div className="columns master">
      <nav className="card menu" aria-label="Columns">
        {names.map((name) => (
          <Link
            key={name}
            href={hrefWith({ column: name, figure: undefined })}
            aria-current={name === column || undefined}
          >
            <span className="grow">
              <Visible text={name} />
            </span>
            {differing.has(name) && (
              <EqualNot className="alarming" role="img" aria-hidden={false} aria-label="differs" />
            )}
          </Link>
        ))}
      </nav>
      <div className="stack">
        <div className="columns">
          <Card
            title={`Statistics of ${column}`}
            note={`Distinct values are counted in at most ${count(statistics.distinctSample)} rows.`}
          >
            <Grid label="Statistics" className="diff" columns={['Figure', '>Mart', '>Lake', '>Difference']}>
              {figures.map((pair) => (
                <FigureRow key={pair.name} {...pair} />
              ))}
            </Grid>
          </Card>
          <Trend trend={trend} column={column} figures={figures.filter(({ gap }) => gap !== undefined)} />
        </div>
        <Card
          title="Distribution"
          note={`Of up to ${count(sampleRows)} rows of each side, when it was last sampled. They need not be the same rows.`}
        >
          <Profiles
            sides={[
              ['Mart', source],
              ['Lake', target],
            ]}
          />
        </Card>
      </div>
    </div>
  );
}

function FigureRow({ name, source, target, gap, differs }: Pair): ReactNode {
  return (
    <tr>
      <th scope="row">{name}</th>
      <td className={differs ? 'number mart' : 'number'}>
        <Value text={source} />
      </td>
      <td className={differs ? 'number lake' : 'number'}>
        <Value text={target} />
      </td>
      <td className="number value">{differs && (gap?.replace(/^\d/, '+$&') ?? 'differs')}</td>
    </tr>
  );
}

function Trend({ trend, column, figures }: Pick<TableView, 'trend'> & { column: string; figures: Pair[] }): ReactNode {
  const chosen = useUrlState().params.figure;
  const telling = figures.toSorted((a, b) => Number(b.name === 'Sum') - Number(a.name === 'Sum'));
  const usual = telling.find(({ differs }) => differs) ?? telling[0];
  const figure = (figures.find(({ name }) => name === chosen) ?? usual)?.name ?? '';
  const drawer =
    (isGap: boolean) =>
    (plot: typeof Plot): Plot.PlotOptions => {
      const points = trend.flatMap(({ cycle, statistics }) => {
        const { source, target, gap } = figuresOf(statistics, column).find(({ name }) => name === figure) ?? {};
        return gap === undefined ? [] : { cycle, source: Number(source), target: Number(target), gap: Number(gap) };
      });
      const dots =
        points.length < 3 && plot.dot(points, { x: 'cycle', y: isGap ? 'gap' : 'source', fill: 'currentColor' });
      const marks = isGap
        ? [
            plot.ruleY([0], { strokeOpacity: 0.4 }),
            plot.lineY(points, { x: 'cycle', y: 'gap', stroke: 'var(--bad-fill)' }),
          ]
        : [
            plot.lineY(points, { x: 'cycle', y: 'source', stroke: 'var(--mart-line)', strokeWidth: 2.5 }),
            plot.lineY(points, {
              x: 'cycle',
              y: 'target',
              stroke: 'var(--lake-line)',
              strokeWidth: 2,
              strokeDasharray: '4 5',
            }),
          ];
      return {
        marginLeft: 56,
        marginTop: 28,
        marginBottom: isGap ? 34 : 20,
        x: { label: isGap ? 'Cycle' : null, ticks: Math.min(6, points.length - 1), tickFormat: 'd', tickSize: 0 },
        y: {
          label: isGap ? 'Lake minus mart' : figure,
          labelArrow: 'none',
          grid: true,
          nice: true,
          ticks: 3,
          tickSize: 0,
        },
        marks: [...marks, dots || undefined],
      };
    };
  const choices = figures.map(({ name }) => ({ value: name === usual?.name ? undefined : name, label: name }));
  return (
    <Card title="Trend" actions={<Picker label="Figure" param="figure" choices={choices} />}>
      <div className="padded stack tight grow">
        <Chart label={`${figure} of ${column} on both sides, by cycle`} height={160} draw={drawer(false)} />
        <Chart label={`${figure} of ${column}, lake minus mart, by cycle`} height={130} draw={drawer(true)} />
        <Legend
          entries={[
            ['mart-line', 'Mart'],
            ['lake-line', 'Lake'],
          ]}
        />
      </div>
    </Card>
  );
}
