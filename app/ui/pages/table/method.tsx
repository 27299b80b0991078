import type { ReactNode } from 'react';
import { count } from '../../../../cutover/wording.ts';
import type { TableView } from '../../../views/tables.ts';
import { capitalised, durationText } from '../../format.ts';
import { Card, Facts } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { CodeBlock } from '../../parts/text.tsx';
import { SIDE_NAMES } from '../catalog/profile.tsx';

const bothSides = ({ source, target }: { source: number; target: number }): string =>
  `${count(source)} in the mart, ${count(target)} in the lake`;

export function Method({ result }: TableView): ReactNode {
  const { checks, key, applied, method, reading, durationMs, snapshots } = result;
  return (
    <>
      <Card title="How it was compared">
        <div className="padded">
          <Facts
            facts={[
              ['Checks', checks.join(', ')],
              ['Key', key?.join(', ') || 'None'],
              ['Filters and options', applied.join('; ') || 'None'],
              ['Strategy', method && `${capitalised(method.strategy)}: ${method.reason}`],
              ['Scope', reading && `${capitalised(reading.scope)}: ${reading.reason}`],
              ['Slices', method?.slices],
              ['Rows read', reading && bothSides(reading.rowsRead)],
              ['Rows reused', reading && bothSides(reading.rowsReused)],
              ['Bytes transferred', method && bothSides(method.transferredBytes)],
              ['Time', durationMs !== undefined && durationText(durationMs)],
            ]}
          />
        </div>
      </Card>
      {snapshots ? (
        <div className="columns">
          {SIDE_NAMES.map(([side, title]) => (
            <Card key={side} title={`${title}: ${result[side]}`} note={`Snapshot: ${snapshots[side].pin}`}>
              <div className="padded stack tight">
                {[...new Set(snapshots[side].sql)].map((sql) => (
                  <CodeBlock key={sql} text={sql} label="the SQL" />
                ))}
                {snapshots[side].sql.length === 0 && <p className="muted">No SQL ran on this side.</p>}
              </div>
            </Card>
          ))}
        </div>
      ) : (
        <Empty title="No snapshot was taken">The comparison stopped before that. See the findings for why.</Empty>
      )}
    </>
  );
}
