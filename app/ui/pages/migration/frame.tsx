import { type ReactNode, useEffect } from 'react';
import { Link, Route, Switch, useLocation } from 'wouter';
import { plural } from '../../../../cutover/wording.ts';
import type { MigrationSummary } from '../../../views/migrations.ts';
import { MigrationContext, useMigration } from '../../context.ts';
import { dayText } from '../../format.ts';
import { Banner, NotFound } from '../../parts/states.tsx';
import { CatalogPage } from '../catalog/catalog.tsx';
import { CutoverPage } from '../cutover/cutover.tsx';
import { FindingPage } from '../findings/finding.tsx';
import { FindingsPage } from '../findings/findings.tsx';
import { OverviewPage } from '../overview/overview.tsx';
import { SummaryPage } from '../overview/summary.tsx';
import { TablePage } from '../table/table.tsx';
import { TablesPage } from '../table/tables.tsx';
import { Controls, NextCycle, Notices, PhaseBadges } from './controls.tsx';
import { StartPage } from './start.tsx';

const ROOT = '/migrations/:name';
const SECTIONS = {
  Overview: '',
  Tables: 'tables',
  Findings: 'findings',
  Catalog: 'catalog',
  Cutover: 'cutover',
  Summary: 'summary',
};

export function MigrationPages({ summary }: { summary: MigrationSummary }): ReactNode {
  const [path] = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: each page begins at its top
  useEffect(() => {
    if (!location.hash) scrollTo(0, 0);
  }, [path]);
  return (
    <MigrationContext value={summary}>
      <Heading section={path.split('/')[3]?.replace(/^table$/, 'tables') ?? ''} />
      <div className="page">
        {summary.simulated && <Banner tone="demo" text={summary.simulated} />}
        <Notices />
        <Switch>
          {!summary.status && <Route component={StartPage} />}
          <Route path={ROOT} component={OverviewPage} />
          <Route path={`${ROOT}/start`} component={StartPage} />
          <Route path={`${ROOT}/tables`} component={TablesPage} />
          <Route path={`${ROOT}/table`} component={TablePage} />
          <Route path={`${ROOT}/findings`} component={FindingsPage} />
          <Route path={`${ROOT}/findings/:id`}>{({ id }) => <FindingPage key={id} id={Number(id)} />}</Route>
          <Route path={`${ROOT}/catalog/:view?`}>{({ view = '' }) => <CatalogPage view={view} />}</Route>
          <Route path={`${ROOT}/cutover`} component={CutoverPage} />
          <Route path={`${ROOT}/summary`} component={SummaryPage} />
          <Route component={NotFound} />
        </Switch>
      </div>
    </MigrationContext>
  );
}

function Heading({ section }: { section: string }): ReactNode {
  const { name, base, status, tables, closed } = useMigration();
  const sections = Object.entries(SECTIONS);
  const title = sections.find(([, own]) => own === section)?.[0] ?? 'Start';
  return (
    <div className="migration-heading">
      <title>{`${title} · ${name} · Lakeproof`}</title>
      <div className="page-title">
        <div className="grow">
          <div className="row">
            <h1>{name}</h1>
            <PhaseBadges />
          </div>
          {status && (
            <p className="muted">
              {status.cycles > 0 ? `${plural(tables, 'table')} · ${plural(status.cycles, 'cycle')}` : 'No cycles yet'}
              {status.asOf && ` · data as of ${dayText(status.asOf)}`}
              {!closed && (
                <>
                  {' '}
                  · next cycle <NextCycle />
                </>
              )}
            </p>
          )}
        </div>
        {status && <Controls />}
      </div>
      {status && (
        <nav className="tabs" aria-label="Migration">
          {sections.map(([label, own]) => (
            <Link key={label} href={own ? `${base}/${own}` : base} aria-current={own === section ? 'page' : undefined}>
              {label}
            </Link>
          ))}
        </nav>
      )}
    </div>
  );
}
