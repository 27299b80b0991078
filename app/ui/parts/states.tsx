import { CircleAlert, FlaskConical, Info, LoaderCircle, TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Link } from 'wouter';
import { ApiError } from '../api.ts';
import { Prose } from './text.tsx';

interface LoadedProps<T> {
  query: { data?: T; error: Error | null; refetch(): unknown };
  children(data: T): ReactNode;
}

export function Loaded<T>({ query: { data, error, refetch }, children }: LoadedProps<T>): ReactNode {
  const failure = error && (
    <Failure error={error}>
      <button type="button" className="button" onClick={() => refetch()}>
        Try again
      </button>
    </Failure>
  );
  if (data === undefined) return failure ?? <Loading />;
  // What is on the page stays, with whatever has been typed into it. The shell says once that the server is gone.
  return (
    <>
      {!(error instanceof ApiError && error.status === 0) && failure}
      {children(data)}
    </>
  );
}

export function Loading({ text = 'Loading…' }: { text?: string }): ReactNode {
  return (
    <p className="loading" role="status">
      <LoaderCircle className="spin" /> {text}
    </p>
  );
}

export function Failure({ error, children }: { error: Error; children?: ReactNode }): ReactNode {
  const blockers = error instanceof ApiError ? error.blockers : [];
  return (
    <div className="banner bad" role="alert">
      <CircleAlert />
      <div className="grow">
        <Prose text={error.message} />
        {blockers.length > 0 && (
          <ul className="bullets">
            {blockers.map((blocker) => (
              <li key={blocker}>
                <Prose text={blocker} />
              </li>
            ))}
          </ul>
        )}
      </div>
      {children}
    </div>
  );
}

const BANNER_ICONS = { bad: CircleAlert, warn: TriangleAlert, info: Info, demo: FlaskConical };

export function Banner({ tone, text }: { tone: keyof typeof BANNER_ICONS; text: string }): ReactNode {
  const Icon = BANNER_ICONS[tone];
  return (
    <div className={`banner ${tone}`}>
      <Icon />
      <p>
        <Prose text={text} />
      </p>
    </div>
  );
}

/** Says what is not there, and then what would put it there. */
export function Empty({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      <p>{typeof children === 'string' ? <Prose text={children} /> : children}</p>
    </div>
  );
}

export function NotFound(): ReactNode {
  return (
    <div className="empty">
      <title>Not found · Lakeproof</title>
      <strong>There is no such page</strong>
      <p>
        Check the address, or go to <Link href="/">the migrations</Link>.
      </p>
    </div>
  );
}

/** Without it, a page that cannot be drawn would be blank, as when a new version of the server lacks the old scripts. */
export class LastResort extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? (
      <Failure error={new Error(`This page cannot be shown. Reload it. (${error.message})`)} />
    ) : (
      this.props.children
    );
  }
}
