import { ArrowRight, RefreshCw, Waypoints } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count } from '../../../../cutover/wording.ts';
import type { TableView } from '../../../views/tables.ts';
import { useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { shortDayText } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { TablesAtWork } from '../../parts/at-work.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Facts } from '../../parts/card.tsx';
import { Choices, Picker } from '../../parts/filters.tsx';
import { stateOf, TableHistory } from '../../parts/heat-map.tsx';
import { Banner, Loaded } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { useUrlState, withQuery } from '../../paths.ts';
import { useRunObstacle } from '../migration/controls.tsx';
import { Differences } from './differences.tsx';
import { Method } from './method.tsx';
import { Schema } from './schema.tsx';
import { Statistics } from './statistics.tsx';

const TABS = [
  { value: undefined, label: 'Differences', Tab: Differences },
  { value: 'schema', label: 'Schema', Tab: Schema },
  { value: 'statistics', label: 'Statistics', Tab: Statistics },
  { value: 'method', label: 'SQL and snapshots', Tab: Method },
];

export function TablePage(): ReactNode {
  const { id, cycle, tab } = useUrlState().params;
  const table = useApi('/migrations/:name/table', { id, cycle });
  const Tab = TABS.find(({ value }) => value === tab)?.Tab ?? Differences;
  return (
    <Loaded query={table}>
      {(view) => (
        <>
          <Heading {...view} />
          <TablesAtWork only={view.id} />
          <Summary {...view} />
          <Choices label="Aspect" param="tab" choices={TABS} />
          <Tab key={view.id} {...view} />
        </>
      )}
    </Loaded>
  );
}

function Heading({ id, cycle, result, history }: TableView): ReactNode {
  const { base } = useMigration();
  const obstacle = useRunObstacle();
  const latest = history.at(-1);
  const shown = history.find((own) => own.cycle === cycle);
  const cycles = history.toReversed().map((own) => ({
    value: own === latest ? undefined : `${own.cycle}`,
    label: `Cycle ${own.cycle}, ${shortDayText(own.day)}: ${stateOf(own)}`,
  }));
  return (
    <>
      <div className="page-title">
        <div className="row grow">
          <h2 className="large">
            <Name id={id} /> <ArrowRight role="img" aria-hidden={false} aria-label="against" />{' '}
            <Name id={result.target} />
          </h2>
          <Badge state={result.verdict} />
          {shown && stateOf(shown) === 'waived' && <Badge state="waived" />}
          {shown?.incident && <Badge state="accepted" label="Accepted incident" tone="waived" />}
        </div>
        <div className="row">
          <Picker label="Cycle" param="cycle" choices={cycles} />
          <Link className="button" href={withQuery(`${base}/catalog/lineage`, { id: result.source })}>
            <Waypoints /> Lineage
          </Link>
          <Action
            label="Compare again"
            icon={RefreshCw}
            needs="engineer"
            obstacle={obstacle}
            run={(_, commands) => commands.run({ only: [id] })}
            done="A cycle over this table alone is queued."
          />
        </div>
      </div>
      {shown && shown !== latest && (
        <Banner
          tone="info"
          text={`This is cycle ${cycle}, of ${shortDayText(shown.day)}. The latest is ${latest?.cycle}.`}
        />
      )}
    </>
  );
}

function Summary({ id, result: { rows, statistics }, standing, history }: TableView): ReactNode {
  const { streak } = useMigration();
  const sizes = rows ?? statistics?.rows;
  const faulty = (size: number | undefined): ReactNode =>
    size ? <span className="alarming">{count(size)}</span> : size;
  return (
    <section className="card" aria-label="Summary">
      <div className="padded">
        <Facts
          layout="figures"
          facts={[
            ['Mart rows', sizes?.source],
            ['Lake rows', sizes?.target],
            ['Missing', faulty(rows?.missing)],
            ['Extra', faulty(rows?.extra)],
            ['Changed', faulty(rows?.changed)],
            [
              'Streak now',
              standing && (
                <>
                  {count(standing.cleanCycles)} <small>of {count(streak.need)} needed</small>
                </>
              ),
            ],
          ]}
        />
      </div>
      {history.length > 0 && <TableHistory table={id} marks={history} />}
    </section>
  );
}
