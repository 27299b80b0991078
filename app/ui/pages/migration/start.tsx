import { useQuery } from '@tanstack/react-query';
import { Play, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { plural, someOf } from '../../../../cutover/wording.ts';
import type { Preview } from '../../../views/migrations.ts';
import { previewMigration } from '../../api.ts';
import { useMe, useMigration } from '../../context.ts';
import { Action, roleObstacle } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card, Grid } from '../../parts/card.tsx';
import { PAGE_SIZE, Pager } from '../../parts/filters.tsx';
import { Empty, Failure, Loading } from '../../parts/states.tsx';
import { Name, Prose } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { Suggestions } from '../suggestions/suggestions.tsx';

export function StartPage(): ReactNode {
  const { name, base, status } = useMigration();
  const refusal = roleObstacle(useMe(), 'engineer');
  // It opens connections to the marts, so it is repeated only on request.
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ['preview', name],
    queryFn: () => previewMigration(name),
    enabled: !refusal,
    staleTime: 'static',
    gcTime: 0,
  });
  if (refusal) return <Empty title={`Ask an engineer to start ${name}`}>{refusal}</Empty>;
  const failing = data?.connections.filter(({ problem }) => problem).map((own) => own.name) ?? [];
  const actions = (
    <>
      <button type="button" className="button" onClick={() => refetch()}>
        <RefreshCw /> Test again
      </button>
      <Action
        label="Start the migration"
        icon={Play}
        look="primary"
        needs="engineer"
        obstacle={
          status && status.phase !== 'aborted'
            ? 'It has been started already.'
            : !data && 'The preview has not succeeded yet.'
        }
        title={failing.length > 0 ? `Start although ${someOf(failing)} cannot be read?` : undefined}
        run={(_, commands) => commands.start({}).then(() => navigate(base))}
        done="The first cycle has begun."
      >
        <p>Its tables will be unverified until it can.</p>
      </Action>
    </>
  );
  return (
    <>
      <Card title="Connections" note="The preview reads no rows, and stores nothing." actions={actions}>
        {isFetching && <Loading text="Testing the connections…" />}
        {!isFetching && error && <Failure error={error} />}
        <ul className="list">
          {!isFetching &&
            data?.connections.map(({ name: own, tables = 0, problem }) => (
              <li key={own}>
                <Badge state={problem ? 'failed' : 'passed'} label={problem ? 'Failed' : 'Connected'} />
                <strong>{own}</strong>
                <span className="grow muted">{problem ? <Prose text={problem} /> : plural(tables, 'table')}</span>
              </li>
            ))}
        </ul>
      </Card>
      <Suggestions onApplied={refetch} />
      {data && <Pairs {...data} />}
    </>
  );
}

function Pairs({ pairs, excluded, extraTables }: Preview): ReactNode {
  const offset = Number(useUrlState().params.offset ?? 0);
  const notes = [
    excluded.length > 0 && `Excluded: ${someOf(excluded.map(({ table, reason }) => `${table} (${reason})`))}.`,
    extraTables.length > 0 && `Only in the lake: ${someOf(extraTables)}.`,
  ];
  const shown = pairs.toSorted((a, b) => Number(!a.problem) - Number(!b.problem)).slice(offset, offset + PAGE_SIZE);
  return (
    <Card title={plural(pairs.length, 'pair')} note={notes.filter((note) => note).join(' ')}>
      {pairs.length === 0 ? (
        <Empty title="Nothing would be compared">Add an entry under `compare` in the config, and test again.</Empty>
      ) : (
        <Grid label="Pairs" className="stacking" columns={['Mart', 'Lake', 'Checks']}>
          {shown.map(({ source, target, checks, problem }) => (
            <tr key={`${source} ${target} ${checks}`}>
              <th scope="row">
                <Name id={source} />
              </th>
              <td>
                <Name id={target} />
              </td>
              <td className="wide">
                {problem && <Badge state="warning" label="Problem" />} <Prose text={problem ?? checks.join(', ')} />
              </td>
            </tr>
          ))}
        </Grid>
      )}
      <Pager total={pairs.length} />
    </Card>
  );
}
