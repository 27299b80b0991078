import type { ReactNode } from 'react';
import type { ConfigChange } from '../../../../cutover/config-changes.ts';
import type { ConfigVersion } from '../../../../store/config-versions.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import { useMigration } from '../../context.ts';
import { Action } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Signed, When } from '../../parts/text.tsx';
import { Visible } from '../../parts/value.tsx';

export function ConfigChanges({ configVersions }: CutoverView): ReactNode {
  const edits = configVersions.filter(({ changes }) => changes.length > 0);
  return (
    <Card
      title="Config changes"
      anchor="config"
      note="One that loosens the checks blocks the gate until a lead accepts it."
    >
      {edits.length === 0 && (
        <Empty title="The config is as it was at the start">Each edit of the file appears here.</Empty>
      )}
      <ul className="list">
        {edits.map((version, at) => (
          <Version key={version.number} version={version} isLatest={at === 0} />
        ))}
      </ul>
    </Card>
  );
}

function Version({ version, isLatest }: { version: ConfigVersion; isLatest: boolean }): ReactNode {
  const { closed } = useMigration();
  const { number, at, changes, loosened, accepted } = version;
  const isPending = isLatest && !accepted && loosened.length > 0;
  return (
    <li className="top">
      <div className="grow stack tight">
        <div className="row">
          <strong>Version {number}</strong>
          <span className="muted">
            <When at={at} />
          </span>
          {isPending && <Badge state="blocked" label="Looser than agreed" />}
          {accepted && <Badge state="accepted" />}
        </div>
        <Diff changes={changes} />
        {accepted && (
          <div>
            <p className="written">{accepted.reason}</p>
            <Signed verb="Accepted" {...accepted} />
          </div>
        )}
      </div>
      {isPending && (
        <Action
          label="Accept the change"
          look="primary"
          needs="lead"
          obstacle={closed}
          title={`Accept version ${number} of the config?`}
          reason="Why is it safe to check less?"
          run={(fields, commands) => commands.acceptConfig({ ...fields, id: number })}
          done="The change is accepted."
        >
          <p>It is looser than the last agreed version in these settings:</p>
          <Diff changes={loosened} />
        </Action>
      )}
    </li>
  );
}

function Diff({ changes }: { changes: ConfigChange[] }): ReactNode {
  return (
    <ul className="config-diff">
      {changes.map(({ setting, before, after, loosens }) => (
        <li key={setting}>
          <div>
            {setting} {loosens && <span className="tag">loosens</span>}
          </div>
          {before !== undefined && (
            <del>
              − <Visible text={before} />
            </del>
          )}
          {after !== undefined && (
            <ins>
              + <Visible text={after} />
            </ins>
          )}
        </li>
      ))}
    </ul>
  );
}
