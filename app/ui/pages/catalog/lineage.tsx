import { lazy, type ReactNode, Suspense } from 'react';
import { Link } from 'wouter';
import { useApi } from '../../api.ts';
import { Card } from '../../parts/card.tsx';
import { Legend } from '../../parts/chart.tsx';
import { SearchBox } from '../../parts/filters.tsx';
import { Empty, Loaded, Loading } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';

const LineageGraph = lazy(() => import('./lineage-graph.tsx'));

export function Lineage(): ReactNode {
  const { params, hrefWith } = useUrlState();
  const columns = useApi('/migrations/:name/catalog', { search: params.search, limit: 200 });
  const tables = [...new Set(columns.data?.items.map(({ table }) => table))];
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
              {total > items.length && <p className="muted">Search for the others.</p>}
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
  return (
    <Card title={`Lineage of ${id}`} note={note}>
      <Loaded query={lineage}>
        {(view) => (
          <Suspense fallback={<Loading />}>
            <LineageGraph view={view} focus={id} />
          </Suspense>
        )}
      </Loaded>
      <footer>
        <Legend
          entries={[
            ['derived', 'Derived by SQL'],
            ['paired', 'Copied to the lake'],
            ['referenced', 'Foreign key'],
          ]}
        />
      </footer>
    </Card>
  );
}
