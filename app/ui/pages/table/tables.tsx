import type { ReactNode } from 'react';
import { useApi } from '../../api.ts';
import { capitalised } from '../../format.ts';
import { Choices, Pager, SearchBox } from '../../parts/filters.tsx';
import { HeatMap } from '../../parts/heat-map.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { useUrlState } from '../../paths.ts';
import { NoCycle } from '../overview/overview.tsx';

const STATES = ['different', 'unverified', 'consistent', 'waived', 'equal'];
const TABLES_A_PAGE = 25;

export function TablesPage(): ReactNode {
  const { search, state, offset } = useUrlState().params;
  const tables = useApi('/migrations/:name/tables', { search, state, offset, limit: TABLES_A_PAGE });
  const counts = tables.data?.counts ?? {};
  const choices = [
    { value: undefined, label: 'All', count: Object.values(counts).reduce((sum, own) => sum + own, 0) },
    ...STATES.filter((own) => counts[own] || own === state).map((own) => ({
      value: own,
      label: capitalised(own),
      count: counts[own] ?? 0,
    })),
  ];
  const none = search || state ? <Empty title="No such tables">Try other words, or another state.</Empty> : <NoCycle />;
  return (
    <section className="card" aria-label="Tables">
      <header className="filters">
        <Choices label="State" param="state" choices={choices} />
        <SearchBox label="Search the tables" />
      </header>
      <Loaded query={tables}>
        {(page) => (
          <>
            {page.total > 0 ? <HeatMap page={page} /> : none}
            <Pager total={page.total} size={TABLES_A_PAGE} />
          </>
        )}
      </Loaded>
    </section>
  );
}
