import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { reportId } from '../../../../catalog/reports.ts';
import { type Blocker, NOT_COMPARED, type Readiness, THE_CONFIG } from '../../../../cutover/readiness.ts';
import { count } from '../../../../cutover/wording.ts';
import type { Overview } from '../../../views/overview.ts';
import { useMigration } from '../../context.ts';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Name, Prose } from '../../parts/text.tsx';
import { withQuery } from '../../paths.ts';

const CONSUMERS_SHOWN = 6;
const BLOCKERS_SHOWN = 3;

const lineagePath = (base: string, id: string): string => withQuery(`${base}/catalog/lineage`, { id });

export function Consumers({ consumers: { items, total, ready }, reports }: Overview): ReactNode {
  const { base } = useMigration();
  const [shown, setShown] = useState(CONSUMERS_SHOWN);
  const note = `${count(ready)} of ${count(total)} views and reports can move to the lake.`;
  return (
    <Card title="Readiness by consumer" note={total > 0 && note}>
      {total === 0 && (
        <Empty title="No consumers are known">
          The marts have no views. Name reports under `reports` in the config.
        </Empty>
      )}
      <ul className="list">
        {items.slice(0, shown).map((own) => (
          <li key={own.consumer}>
            <div className="grow">
              <Link href={lineagePath(base, reports.includes(own.consumer) ? reportId(own.consumer) : own.consumer)}>
                <Name id={own.consumer} />
              </Link>
              <Blockers {...own} />
            </div>
            <Badge state={own.ready ? 'ready' : 'blocked'} />
          </li>
        ))}
      </ul>
      {items.length > shown && (
        <footer>
          <button type="button" className="button" onClick={() => setShown(items.length)}>
            Show {count(items.length - shown)} more
          </button>
        </footer>
      )}
    </Card>
  );
}

/** Each leads to its comparison. What has none leads to its place in the lineage. */
export function Blockers({ blockedBy }: Readiness): ReactNode {
  const { base, tablePath } = useMigration();
  const [isOpen, setOpen] = useState(false);
  const line = ({ table, comparison = table, why }: Blocker): ReactNode => {
    const path = why.startsWith(NOT_COMPARED) ? lineagePath(base, table) : tablePath(comparison);
    return (
      <p key={`${comparison} ${why}`} className="muted">
        Waits for {table === THE_CONFIG ? 'the config' : <Link href={path}>{comparison}</Link>} (
        <Prose text={why} />)
      </p>
    );
  };
  const others = blockedBy.slice(BLOCKERS_SHOWN);
  return (
    <>
      {blockedBy.slice(0, BLOCKERS_SHOWN).map(line)}
      {others.length > 0 && (
        <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
          <summary>and {count(others.length)} more</summary>
          {isOpen && others.map(line)}
        </details>
      )}
    </>
  );
}
