import type { ReactNode } from 'react';
import type { FuzzyPairs, Holes, Lag, Sample, TableResult, Totals } from '../../../../cutover/results.ts';
import { count, plural, someOf } from '../../../../cutover/wording.ts';
import { durationText } from '../../format.ts';
import { Badge } from '../../parts/badge.tsx';
import { Card, Facts, Grid } from '../../parts/card.tsx';
import { Value } from '../../parts/value.tsx';

/** What the optional stages of a comparison found. */
export function Stages({ result }: { result: TableResult }): ReactNode {
  const { leftOut, sample, lag, holes, totals, fuzzyPairs, absorbed = {} } = result;
  const tolerated = Object.entries(absorbed);
  return (
    <>
      {leftOut && <LeftOutCard {...leftOut} />}
      {fuzzyPairs && <FuzzyCard {...fuzzyPairs} />}
      {sample && <SampleCard {...sample} />}
      {lag && <LagCard {...lag} />}
      {holes && <HolesCard {...holes} />}
      {totals && <TotalsCard {...totals} />}
      {tolerated.length > 0 && (
        <Card
          title="Within tolerance"
          note="What the config let through. Amounts are lake minus mart; times in seconds."
        >
          <Grid label="Within tolerance" columns={['Column', '>Cells', '>Net', '>Gross']}>
            {tolerated.map(([column, { cells, net, gross }]) => (
              <Figures key={column} name={column} values={[count(cells), net, gross]} />
            ))}
          </Grid>
        </Card>
      )}
    </>
  );
}

function Figures({ name, values }: { name: ReactNode; values: ReactNode[] }): ReactNode {
  return (
    <tr>
      <th scope="row">{name}</th>
      {[...values.entries()].map(([at, value]) => (
        <td key={at} className="number">
          {value}
        </td>
      ))}
    </tr>
  );
}

function LeftOutCard({ source, target }: NonNullable<TableResult['leftOut']>): ReactNode {
  return (
    <Card title="Left out by the filter" note="These rows were not compared, and the verdict says nothing of them.">
      <div className="padded">
        <Facts
          layout="figures"
          facts={[
            ['Of the mart', source === null ? 'Unknown' : source],
            ['Of the lake', target === null ? 'Unknown' : target],
          ]}
        />
      </div>
    </Card>
  );
}

function FuzzyCard({ column, count: size, weakest }: FuzzyPairs): ReactNode {
  const note = `${plural(size, 'pair')} of rows that are only alike, the least certain first. They count once a lead accepts the depth.`;
  return (
    <Card title="Matched by likeness" note={note}>
      <Grid label="Matched by likeness" columns={[`Mart ${column}`, `>Lake ${column}`, '>Score']}>
        {weakest.map(({ source, target, score }) => (
          <Figures key={source} name={<Value text={source} />} values={[<Value key="lake" text={target} />, score]} />
        ))}
      </Grid>
    </Card>
  );
}

function SampleCard({ passed, size, seed, by, strata, expectations }: Sample): ReactNode {
  return (
    <Card
      title="Sample"
      note={`Up to ${plural(size, 'row')}, drawn with seed ${seed}. A sample alone never counts as a clean cycle.`}
      actions={<Badge state={passed ? 'passed' : 'failed'} />}
    >
      <Grid label="Strata" columns={[by ?? 'Stratum', '>Rows', '>Wanted', '>Drawn']}>
        {strata.map(({ name, rows, wanted, drawn }) => (
          <Figures
            key={JSON.stringify(name)}
            name={by ? <Value text={name} /> : (name ?? 'All rows')}
            values={[rows, wanted, drawn].map(count)}
          />
        ))}
      </Grid>
      {expectations.length > 0 && (
        <Grid label="Expectations" columns={['Expectation', '>Mart', '>Lake', '>Outcome']}>
          {expectations.map(({ statistic, column, within, of, source, target, holds }) => {
            const name = `The ${statistic} of ${column} is within ${within} of ${of === 'mart' ? 'the mart’s' : of}`;
            const outcome = <Badge state={holds ? 'passed' : 'failed'} />;
            return <Figures key={name} name={name} values={[source ?? 'NULL', target ?? 'NULL', outcome]} />;
          })}
        </Grid>
      )}
    </Card>
  );
}

function LagCard({ allowedMs, rechecked, setAside, arrived, late, measuredMs }: Lag): ReactNode {
  return (
    <Card title="Late rows" note="Keys that differed at first, and were looked at again.">
      <div className="padded">
        <Facts
          layout="figures"
          facts={[
            ['Rechecked', rechecked],
            ['After the cut-off', setAside],
            ['Arrived', arrived],
            ['Too late', late],
            ['Measured lag', measuredMs !== undefined && durationText(measuredMs)],
            ['Allowed lag', durationText(allowedMs)],
          ]}
        />
      </div>
    </Card>
  );
}

function HolesCard({ column, lacking, days, missed, missedDays }: Holes): ReactNode {
  const listing = (size: number, items: string[]): string =>
    size === 0 ? 'None' : `${plural(size, 'day')}: ${someOf(items, 10)}`;
  const lacked = days.map(({ day, rows }) => `${day} (${plural(rows, 'row')})`);
  return (
    <Card title="Holes" note={`By the days of ${column}.`}>
      <div className="padded">
        <Facts
          facts={[
            ['The lake lacks', listing(lacking, lacked)],
            ['Never loaded', listing(missed, missedDays)],
          ]}
        />
      </div>
    </Card>
  );
}

function TotalsCard({ by, groups, differing, sums }: Totals): ReactNode {
  const note = by.length > 0 && `${count(differing)} of ${plural(groups, 'group')} by ${by.join(', ')} differ.`;
  return (
    <Card title="Totals" note={note}>
      <Grid label="Totals" columns={['Column', '>Mart', '>Lake']}>
        {Object.entries(sums).map(([column, { source, target }]) => (
          <Figures
            key={column}
            name={column}
            values={[
              <Value key="mart" text={source} against={target} />,
              <Value key="lake" text={target} against={source} />,
            ]}
          />
        ))}
      </Grid>
    </Card>
  );
}
