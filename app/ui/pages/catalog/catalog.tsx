import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count, someOf } from '../../../../cutover/wording.ts';
import { useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { capitalised } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Card, Grid } from '../../parts/card.tsx';
import { Choices, Pager, SearchBox } from '../../parts/filters.tsx';
import { Banner, Empty, Loaded, NotFound } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';
import { useUrlState, withQuery } from '../../paths.ts';
import { NoCycle } from '../overview/overview.tsx';
import { COLUMN_HEADINGS, ColumnRow } from './column.tsx';
import { Lineage } from './lineage.tsx';
import { Reviews } from './reviews.tsx';

const COLUMNS_SHOWN = 12;
/** As many as the API takes at once. */
const MOST_MARKED = 500;

const VIEWS = [
  { path: '', label: 'Columns', View: Columns },
  { path: 'personal', label: 'Personal data', View: Reviews },
  { path: 'attributes', label: 'Common attributes', View: Attributes },
  { path: 'lineage', label: 'Lineage', View: Lineage },
];

export function CatalogPage({ view }: { view: string }): ReactNode {
  const { base } = useMigration();
  const View = VIEWS.find(({ path }) => path === view)?.View ?? NotFound;
  const problems = useApi('/migrations/:name/catalog', { limit: 1 }).data?.problems ?? [];
  return (
    <>
      <nav className="choices" aria-label="Catalog">
        {VIEWS.map(({ path, label }) => (
          <Link key={label} href={`${base}/catalog${path && `/${path}`}`} aria-current={path === view || undefined}>
            {label}
          </Link>
        ))}
      </nav>
      {problems.length > 0 && <Banner tone="warn" text={`Not all could be read. ${someOf(problems)}`} />}
      <View />
    </>
  );
}

function Columns(): ReactNode {
  const { search, only, offset } = useUrlState().params;
  const columns = useApi('/migrations/:name/catalog', { search, only, offset });
  const { counts } = columns.data ?? {};
  const choices = (['all', 'needed', 'personal', 'unmapped'] as const).map((own) => ({
    value: own === 'all' ? undefined : own,
    label: capitalised(own),
    count: counts?.[own],
  }));
  return (
    <section className="card" aria-label="Columns">
      <header className="filters">
        <Choices label="Kind of column" param="only" choices={choices} />
        <SearchBox label="Search the columns" />
      </header>
      <Loaded query={columns}>
        {({ items, total, cycle, categories }) => (
          <>
            {cycle === undefined && <NoCycle />}
            {cycle !== undefined && total === 0 && (
              <Empty title="No such columns">
                Try other words, or another filter. The star marks a column as needed.
              </Empty>
            )}
            {total > 0 && (
              <Grid label="Columns" className="stacking middle" columns={COLUMN_HEADINGS}>
                {items.map((column) => (
                  <ColumnRow key={column.id} column={column} categories={categories} />
                ))}
              </Grid>
            )}
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </section>
  );
}

function Attributes(): ReactNode {
  const { base } = useMigration();
  const { search, offset } = useUrlState().params;
  const attributes = useApi('/migrations/:name/catalog/attributes', { search, offset });
  return (
    <Card
      title="Common attributes"
      note="What several marts hold, judged by names, types and values."
      actions={<SearchBox label="Search the attributes" />}
    >
      <Loaded query={attributes}>
        {({ items, total }) => (
          <>
            {total === 0 && <Empty title="No such attributes">They appear when two marts hold the same thing.</Empty>}
            <ul className="list">
              {items.map(({ name, columns, sources }) => (
                <li key={columns[0]} className="top">
                  <div className="grow stack tight">
                    <div className="row">
                      <strong>{name}</strong>
                      <span className="tag">{sources === 'one' ? 'one source' : 'several sources'}</span>
                    </div>
                    <div className="row spacious">
                      {columns.slice(0, COLUMNS_SHOWN).map((id) => (
                        <Link key={id} href={withQuery(`${base}/catalog/lineage`, { id })}>
                          <Name id={id} />
                        </Link>
                      ))}
                      {columns.length > COLUMNS_SHOWN && (
                        <span className="muted">and {count(columns.length - COLUMNS_SHOWN)} more</span>
                      )}
                    </div>
                  </div>
                  <Action
                    label="I need it"
                    needs="viewer"
                    obstacle={
                      columns.length > MOST_MARKED && 'It has too many columns. Mark those that you need under Columns.'
                    }
                    run={(_, commands) => commands.markNeeds({ columns })}
                    done="Its columns are marked as needed."
                  />
                </li>
              ))}
            </ul>
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
