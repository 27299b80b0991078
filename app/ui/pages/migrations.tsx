import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count, plural } from '../../../cutover/wording.ts';
import type { MigrationSummary } from '../../views/migrations.ts';
import { MigrationContext, useMigration } from '../context.ts';
import { withProviso } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Facts, Meter } from '../parts/card.tsx';
import { Empty } from '../parts/states.tsx';
import { Controls, NextCycle, Notices, PhaseBadges } from './migration/controls.tsx';

export function MigrationsPage({ migrations }: { migrations: MigrationSummary[] }): ReactNode {
  return (
    <div className="page">
      <title>Migrations · Lakeproof</title>
      <div className="page-title">
        <h1>Migrations</h1>
      </div>
      {migrations.map((summary) => (
        <MigrationContext key={summary.name} value={summary}>
          <MigrationCard />
        </MigrationContext>
      ))}
      <Empty title="Another migration?">
        Write its config with `lakeproof init`, and give the server the folder of all configs: `lakeproof serve -c
        FOLDER`.
      </Empty>
    </div>
  );
}

function MigrationCard(): ReactNode {
  const { name, base, status, streak, tables, cleanTables, closed } = useMigration();
  const blockers = status?.gate.blockers.length ?? 0;
  return (
    <section className="card" aria-label={name}>
      <header>
        <div className="row grow">
          <h2 className="large">
            <Link href={base}>{name}</Link>
          </h2>
          <PhaseBadges />
        </div>
        <Controls />
      </header>
      <div className="padded stack">
        <Notices />
        {status ? (
          <Facts
            layout="figures"
            facts={[
              [
                'Gate',
                !closed && (
                  <Link key="gate" href={blockers > 0 ? base : `${base}/cutover`}>
                    <Badge
                      state={blockers > 0 ? 'blocked' : 'ready'}
                      label={blockers > 0 ? plural(blockers, 'blocker') : withProviso('Ready for approval', status)}
                    />
                  </Link>
                ),
              ],
              [
                'Shortest streak',
                <>
                  {count(streak.have)} <small>of {count(streak.need)}</small>{' '}
                  <Meter {...streak} label="Shortest streak" />
                </>,
              ],
              [
                'Clean tables',
                <>
                  {count(cleanTables)} <small>of {count(tables)}</small>
                </>,
              ],
              ['Cycles', status.cycles],
              ['Next cycle', <NextCycle key="next" />],
            ]}
          />
        ) : (
          <p className="muted">No cycle has run. Preview it, to test the connections and see how the tables pair.</p>
        )}
      </div>
    </section>
  );
}
