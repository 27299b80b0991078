import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { hasRole, type Person } from '../../cutover/people.ts';
import type { MigrationSummary } from '../views/migrations.ts';
import { ApiError, listMigrations, queries, request, useApi } from './api.ts';
import { MeContext } from './context.ts';
import { MigrationPages } from './pages/migration/frame.tsx';
import { MigrationsPage } from './pages/migrations.tsx';
import { PeoplePage } from './pages/people.tsx';
import { Banner, Loaded, NotFound } from './parts/states.tsx';
import { Toasts, toast } from './parts/toasts.tsx';

const POLL_MS = { busy: 700, idle: 5000 };
/** Signing in may leave this site, and comes back at its root. */
const WANTED_PAGE = 'wanted-page';

export function Shell(): ReactNode {
  const me = useApi('/me');
  const migrations = useQuery({
    queryKey: ['migrations'],
    queryFn: listMigrations,
    refetchInterval: ({ state }) => POLL_MS[state.data?.some(isBusy) ? 'busy' : 'idle'],
  });
  const isSignedOut = me.error instanceof ApiError && me.error.status === 401;
  const isSignedIn = me.isSuccess;
  useEffect(() => {
    const wanted = sessionStorage.getItem(WANTED_PAGE);
    if (!isSignedIn || !wanted) return;
    sessionStorage.removeItem(WANTED_PAGE);
    if (location.pathname === '/') navigate(wanted, { replace: true });
  }, [isSignedIn]);

  if (isSignedOut) {
    if (location.pathname !== '/sign-in') sessionStorage.setItem(WANTED_PAGE, location.pathname + location.search);
    return <Redirect to="/sign-in" replace />;
  }
  return (
    <Loaded query={me}>
      {(person) => (
        <MeContext value={person}>
          <a className="skip" href="#main">
            Skip to the content
          </a>
          <TopBar me={person} />
          <Pages migrations={migrations} />
          <Toasts />
        </MeContext>
      )}
    </Loaded>
  );
}

function TopBar({ me }: { me: Person }): ReactNode {
  const signOut = (): Promise<void> =>
    request('/auth/session', 'DELETE').then(
      () => location.assign('/sign-in'),
      (error: Error) => toast(error),
    );
  return (
    <header className="top-bar">
      <Link href="/" className="brand">
        <img src="/logo.svg" alt="" width={24} height={24} />
        <span>Lakeproof</span>
      </Link>
      <nav aria-label="Server">
        <Link href="/">Migrations</Link>
        {hasRole(me, 'admin') && <Link href="/people">People</Link>}
      </nav>
      <span className="me">
        <strong>{me.name}</strong>
        <span className="tag">{me.role}</span>
      </span>
      <button type="button" className="icon-button" onClick={signOut} aria-label="Sign out" title="Sign out">
        <LogOut />
      </button>
    </header>
  );
}

/** Only this list is polled. The page's own data is asked for again when the list shows that something has happened. */
function Pages({ migrations }: { migrations: UseQueryResult<MigrationSummary[]> }): ReactNode {
  const standing = JSON.stringify(
    migrations.data?.map(({ status }) => ({ ...status, running: 0, queued: 0, nextCycleAt: 0 })),
  );
  useEffect(() => {
    if (standing) return () => void queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey.length > 1 });
    return undefined;
  }, [standing]);

  return (
    <main id="main" tabIndex={-1}>
      {migrations.isRefetchError && (
        <div className="page">
          <Banner tone="bad" text={`${migrations.error.message} What is shown may be out of date.`} />
        </div>
      )}
      <Loaded query={{ ...migrations, error: migrations.data ? null : migrations.error }}>
        {(list) => (
          <Switch>
            <Route path="/">
              <MigrationsPage migrations={list} />
            </Route>
            <Route path="/migrations">
              <Redirect to="/" replace />
            </Route>
            <Route path="/people" component={PeoplePage} />
            <Route path="/migrations/:name/*?">
              {({ name }) => {
                const summary = list.find((own) => own.name === name);
                return summary ? <MigrationPages key={name} summary={summary} /> : <NotFound />;
              }}
            </Route>
            <Route component={NotFound} />
          </Switch>
        )}
      </Loaded>
    </main>
  );
}

function isBusy({ status }: MigrationSummary): boolean {
  if (!status || status.warning) return false;
  return Boolean(status.running || (status.phase === 'validating' && (status.queued?.length || status.cycles === 0)));
}
