import { CircleCheck, CircleX, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GateRule } from '../../../../cutover/gate.ts';
import { useMigration } from '../../context.ts';
import { capitalised } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Meter, Onward } from '../../parts/card.tsx';
import { type Remedy, remedyFor } from '../../remedies.ts';
import { useRunObstacle } from '../migration/controls.tsx';

export function Checklist({ rules }: { rules: GateRule[] }): ReactNode {
  const unmetFirst = rules.toSorted((a, b) => Number(a.blockers.length === 0) - Number(b.blockers.length === 0));
  return (
    <ul className="checklist">
      {unmetFirst.map(({ rule, title, blockers, withoutHints = blockers, causes, progress }) => {
        const Icon = blockers.length > 0 ? CircleX : CircleCheck;
        const state = blockers.length > 0 ? 'unmet' : 'met';
        return (
          <li key={title} className={state}>
            <Icon role="img" aria-hidden={false} aria-label={blockers.length > 0 ? 'Not met:' : 'Met:'} />
            <div className="grow">
              <div className="row">
                <span className="title">{title}</span>
                {progress && blockers.length > 0 && <Meter {...progress} label={title} />}
              </div>
              {withoutHints.map((blocker, at) => (
                <div key={blocker} className="blocker">
                  <span className="grow">{capitalised(blocker)}</span>
                  <RemedyLink remedy={remedyFor(rule, causes?.[at])} />
                </div>
              ))}
            </div>
          </li>
        );
      })}
    </ul>
  );
}

function RemedyLink({ remedy }: { remedy: Remedy }): ReactNode {
  const { base, closed } = useMigration();
  const obstacle = useRunObstacle();
  if (closed) return null;
  if (remedy === 'wait') return <span className="muted">Wait for the cycle</span>;
  if (remedy === 'edit') return <span className="muted">Mend the file</span>;
  if (remedy !== 'run') return <Onward href={base + remedy.path}>{remedy.label}</Onward>;
  return (
    <Action
      label="Run a full cycle"
      icon={RefreshCw}
      needs="engineer"
      obstacle={obstacle}
      run={(_, commands) => commands.run({ full: true })}
      done="A full cycle is queued."
    />
  );
}
