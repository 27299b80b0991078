import { ArrowRight } from 'lucide-react';
import { type ReactNode, useEffect, useId } from 'react';
import { Link } from 'wouter';
import { count } from '../../../cutover/wording.ts';

interface CardProps {
  title: string;
  /** What links to it end in. */
  anchor?: string;
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

function goToCard(anchor: string): void {
  const card = document.getElementById(anchor);
  card?.scrollIntoView();
  card?.focus();
}

/** A link to where something is done. That may be a card of the same page, to which the router would not scroll. */
export function Onward({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link className="onward" href={href} onClick={() => goToCard(new URL(href, location.href).hash.slice(1))}>
      {children} <ArrowRight />
    </Link>
  );
}

export function Card({ title, anchor, note, actions, children }: CardProps): ReactNode {
  const heading = useId();
  // The browser looks for an anchor before the data has come.
  useEffect(() => {
    if (anchor && location.hash === `#${anchor}`) goToCard(anchor);
  }, [anchor]);
  return (
    <section className="card" id={anchor} tabIndex={anchor ? -1 : undefined} aria-labelledby={heading}>
      <header>
        <div className="grow">
          <h2 id={heading}>{title}</h2>
          {note && <p className="muted">{note}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

/** Those without a value are left out. */
export function Facts({ facts, layout }: { facts: [string, ReactNode][]; layout?: 'figures' }): ReactNode {
  return (
    <dl className={layout ?? 'facts'}>
      {facts
        .filter(([, value]) => value !== undefined && value !== false)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{typeof value === 'number' ? count(value) : value}</dd>
          </div>
        ))}
    </dl>
  );
}

interface GridProps {
  label: string;
  /** A heading that begins with `>` stands over numbers, and one with `_` is only read aloud. */
  columns: string[];
  className?: string;
  children: ReactNode;
}

export function Grid({ label, columns, className, children }: GridProps): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: on a narrow screen it scrolls, by keyboard too
    <section className="scroller" aria-label={`${label}, as a table`} tabIndex={0}>
      <table className={className}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col" className={column.startsWith('>') ? 'number' : undefined}>
                <span className={column.startsWith('_') ? 'unseen' : undefined}>{column.replace(/^[>_]/, '')}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </section>
  );
}

export function Meter({ have, need, label }: { have: number; need: number; label: string }): ReactNode {
  return <progress className={have >= need ? 'good' : undefined} value={have} max={need || 1} aria-label={label} />;
}
