import { lazy, type ReactNode, Suspense } from 'react';
import { Link } from 'wouter';
import { reportId } from '../../../../catalog/reports.ts';
import { useApi } from '../../api.ts';
import { Card } from '../../parts/card.tsx';
import { Legend } from '../../parts/chart.tsx';
import { SearchBox } from '../../parts/filters.tsx';
import { Empty, Loaded, Loading } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { Blockers } from '../overview/consumers.tsx';
import { ReportName } from './report-name.tsx';

const LineageGraph = lazy(() => import('./lineage-graph.tsx'));

export function Lineage(): ReactNode {
  const { params, hrefWith } = useUrlState();
  const columns = useApi('/migrations/:name/catalog', { search: params.search, limit: 200 });
  const tables = [...new Set(columns.data?.items.map(({ table }) => table))];
  const reports = useApi('/migrations/:name/catalog/reports', { search: params.search, limit: 200 }).data;
  const id = params.id ?? tables[0];
  return (
    <div className="columns master">
      <nav className="card menu" aria-label="Tables and views">
        <SearchBox label="Find a table or column" />
        <Loaded query={columns}>
          {({ items, total }) => (
            <>
              {tables.map((table) => (
                <Link key={table} href={hrefWith({ id: table })} aria-current={table === id || undefined}>
                  <Name id={table} />
                </Link>
              ))}
              {reports?.items.map(({ name }) => (
                <Link
                  key={name}
                  href={hrefWith({ id: reportId(name) })}
                  aria-current={reportId(name) === id || undefined}
                >
                  <ReportName name={name} />
                </Link>
              ))}
              {(total > items.length || (reports && reports.total > reports.items.length)) && (
                <p className="muted">Search for the others.</p>
              )}
            </>
          )}
        </Loaded>
      </nav>
      {id ? (
        <Graph id={id} />
      ) : (
        columns.data && <Empty title="Nothing to trace">Try other words, or wait for the first cycle.</Empty>
      )}
    </div>
  );
}

function Graph({ id }: { id: string }): ReactNode {
  const lineage = useApi('/migrations/:name/catalog/lineage', { id });
  const note = lineage.data?.truncated
    ? 'There is more than fits. Pick a column to see all of its lineage.'
    : 'Data flows from left to right. Pick a column or a table to follow it.';
  const { readiness, nodes } = lineage.data ?? {};
  const report = nodes?.find((node) => node.id === id && node.kind === 'report');
  return (
    <Card title={`Lineage of ${report ? `the report ${report.name}` : id}`} note={note}>
      <Loaded query={lineage}>
        {(view) => (
          <Suspense fallback={<Loading />}>
            <LineageGraph view={view} focus={id} />
          </Suspense>
        )}
      </Loaded>
      {readiness && !readiness.ready && (
        <div className="padded ruled">
          <Blockers key={id} {...readiness} />
        </div>
      )}
      <footer>
        <Legend
          entries={[
            ['derived', 'Derived by SQL, or read by a report'],
            ['paired', 'Copied to the lake'],
            ['referenced', 'Foreign key'],
          ]}
        />
      </footer>
    </Card>
  );
}
