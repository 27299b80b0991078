import { useMutation } from '@tanstack/react-query';
import { Download, ListRestart, LoaderCircle } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { obstacleToListing } from '../../../../cutover/finding-rows.ts';
import { plural } from '../../../../cutover/wording.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import type { LateFailure } from '../../../api/long-requests.ts';
import type { AnswerOf } from '../../../api/routes.ts';
import { ApiError, newKey, request } from '../../api.ts';
import { useMe, useMigration } from '../../context.ts';
import { roleObstacle } from '../../parts/action.tsx';
import { Card } from '../../parts/card.tsx';
import { Failure } from '../../parts/states.tsx';
import { Prose } from '../../parts/text.tsx';

type Read = AnswerOf<'POST', '/migrations/:name/findings/:id/differences'>;

const FORMATS = { csv: 'CSV', jsonl: 'JSONL', parquet: 'Parquet' };

export function Repair({ finding }: { finding: TrackedFinding }): ReactNode {
  return obstacleToListing(finding) ? null : <AllRows key={finding.id} id={finding.id} />;
}

async function readRows(url: string, signal: AbortSignal): Promise<Read> {
  const response = await request(url, 'POST', {}, { key: newKey(), signal });
  const answer: Read | LateFailure = await response.json().catch(() => {
    throw new ApiError('The server broke off.', 0);
  });
  if ('failed' in answer) throw new ApiError(answer.failed.error, answer.failed.status, answer.failed.blockers);
  return answer;
}

function AllRows({ id }: { id: number }): ReactNode {
  const { base } = useMigration();
  const refusal = roleObstacle(useMe(), 'engineer');
  const reading = useRef<AbortController>(undefined);
  const { mutate, reset, data, error, isPending } = useMutation({
    mutationFn: () => {
      reading.current = new AbortController();
      return readRows(`/api${base}/findings/${id}/differences`, reading.current.signal);
    },
  });
  // Leaving the page stops the reading on the server.
  useEffect(() => () => reading.current?.abort(), []);
  // The links go when the server forgets the rows.
  useEffect(() => {
    const timer = data && setTimeout(reset, data.keptMinutes * 60_000);
    return () => clearTimeout(timer);
  }, [data, reset]);
  const stop = (): void => {
    reset();
    reading.current?.abort();
  };
  const button = (
    <button type="button" className="button" disabled={Boolean(refusal)} onClick={isPending ? stop : () => mutate()}>
      {isPending ? <LoaderCircle className="spin" /> : <ListRestart />}
      {isPending ? 'Stop reading' : data ? 'Read again' : 'Read all rows'}
    </button>
  );
  return (
    <Card title="For the repair" note="All of its rows, read afresh and masked, to hand over." actions={button}>
      <div className="padded stack tight" aria-live="polite">
        {error && <Failure error={error} />}
        {data ? (
          <Downloads read={data} />
        ) : (
          <p className="muted">
            {refusal ?? 'The table is compared again, which takes as long as in a full cycle. The audit log notes it.'}
          </p>
        )}
      </div>
    </Card>
  );
}

function Downloads({ read }: { read: Read }): ReactNode {
  const { base } = useMigration();
  const { reading, rows, message, plan, toReload, notes, keptMinutes } = read;
  const link = (format: string, label: string): ReactNode => (
    <a key={format} className="button" href={`/api${base}/differences/${reading}?format=${format}`} download>
      <Download /> {label}
    </a>
  );
  return (
    <>
      <p>
        <strong>{plural(rows, 'row')}.</strong> <Prose text={message} />
      </p>
      <div className="row">{Object.entries(FORMATS).map(([format, label]) => link(format, label))}</div>
      {plan && (
        <>
          <p>
            <strong>To reload:</strong> {toReload}.
          </p>
          <div className="row">{link('sql', 'Reload plan')}</div>
        </>
      )}
      {[...(plan?.notes ?? []), ...notes, `The files are kept for ${keptMinutes} minutes.`].map((note) => (
        <p key={note} className="muted">
          <Prose text={note} />
        </p>
      ))}
    </>
  );
}
