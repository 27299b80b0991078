import { ExternalLink, LoaderCircle, Pause, Play, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count, plural } from '../../../../cutover/wording.ts';
import { useMigration } from '../../context.ts';
import { momentText } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Meter } from '../../parts/card.tsx';
import { Banner } from '../../parts/states.tsx';
import { When } from '../../parts/text.tsx';

export function PhaseBadges(): ReactNode {
  const { status, simulated } = useMigration();
  return (
    <>
      <Badge state={status?.phase ?? 'not_started'} />
      {simulated && <span className="tag">Simulated</span>}
    </>
  );
}

export function NextCycle(): ReactNode {
  const { status } = useMigration();
  if (status?.phase === 'paused') return 'once resumed';
  if (status?.running) return 'running now';
  return status?.nextCycleAt ? <When at={status.nextCycleAt} /> : 'not scheduled';
}

/** Why no cycle can be queued, if that is so. */
export function useRunObstacle(): string | undefined {
  const { status, closed } = useMigration();
  if (status?.phase === 'paused') return 'The migration is paused. Resume it first.';
  return Date.parse(status?.watchUntil ?? '') > Date.now() ? undefined : closed;
}

export function Controls(): ReactNode {
  const { name, base, status, closed, workflowUrl } = useMigration();
  const obstacle = useRunObstacle();
  const isOver = Boolean(closed && obstacle);
  return (
    <div className="row">
      {workflowUrl && (
        <a className="button quiet" href={workflowUrl} target="_blank" rel="noreferrer">
          Temporal <ExternalLink />
        </a>
      )}
      {(!status || status.phase === 'aborted') && (
        <Link className="button primary" href={`${base}/start`}>
          <Play /> {status ? 'Start afresh' : 'Preview and start'}
        </Link>
      )}
      {status?.warning && (
        <Action
          label="Carry on"
          icon={Play}
          needs="engineer"
          run={(_, commands) => commands.start({})}
          done="Started again."
        />
      )}
      {status && !isOver && (
        <Action
          label="Run now"
          icon={RefreshCw}
          needs="engineer"
          obstacle={obstacle}
          run={(_, commands) => commands.run({})}
          done="A cycle is queued."
        />
      )}
      {status?.phase === 'validating' && (
        <Action label="Pause" icon={Pause} needs="engineer" run={(_, commands) => commands.pause({})} done="Paused." />
      )}
      {status?.phase === 'paused' && (
        <Action
          label="Resume"
          icon={Play}
          look="primary"
          needs="engineer"
          run={(_, commands) => commands.resume({})}
          done="Resumed."
        />
      )}
      {status && !isOver && (
        <Action
          label={closed ? 'End the watch' : 'Abort'}
          look="danger"
          needs="lead"
          title={closed ? `Stop watching ${name}?` : `Abort ${name}?`}
          run={(_, commands) => commands.abort({})}
          done="It has ended."
        >
          <p>
            {closed
              ? 'The cutover stays approved, and no more cycles run.'
              : 'It ends without a cutover. It can be started afresh, with every streak at zero.'}
          </p>
        </Action>
      )}
    </div>
  );
}

/** What is going on, and what keeps it from going on. */
export function Notices(): ReactNode {
  const { problem, status } = useMigration();
  const { running, queued = [], warning, watchUntil = '', phase } = status ?? {};
  const cycle = running?.cycle ?? (phase === 'paused' ? undefined : queued[0]);
  const waiting = queued.filter((own) => own !== cycle).length;
  return (
    <>
      {problem && <Banner tone="bad" text={`The config does not load. Mend the file: ${problem}`} />}
      {warning && <Banner tone="warn" text={warning} />}
      {Date.parse(watchUntil) > Date.now() && (
        <Banner
          tone="info"
          text={`${status?.nextCycleAt ? 'Cycles go on' : 'Cycles can be run'} until ${momentText(watchUntil)}, to catch a regression.`}
        />
      )}
      {cycle !== undefined && (
        <div className="banner info running" role="status">
          <LoaderCircle className="spin" />
          <p>
            <strong>Cycle {cycle}</strong>{' '}
            {running
              ? `is running: ${count(running.done)} of ${plural(running.tables, 'table')} compared.`
              : 'is starting. It begins once the connections are ready and their catalogs are read.'}
            {waiting > 0 && ` ${count(waiting)} more queued.`}
          </p>
          {running && <Meter have={running.done} need={running.tables} label="Tables compared" />}
        </div>
      )}
    </>
  );
}
