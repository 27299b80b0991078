import { CircleCheck, CircleDashed, Download, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { count, plural } from '../../../../cutover/wording.ts';
import type { DecisionStatus } from '../../../status.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import { change, send, useApi } from '../../api.ts';
import { useMe, useMigration } from '../../context.ts';
import { Action } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Card, Facts } from '../../parts/card.tsx';
import { Choices } from '../../parts/filters.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Prose, Signed } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { WaiverList } from '../findings/waivers.tsx';
import { Checklist } from '../overview/checklist.tsx';
import { AuditLog } from './audit-log.tsx';
import { ConfigChanges } from './config-changes.tsx';
import { Depth, Incidents } from './exceptions.tsx';

export function CutoverPage(): ReactNode {
  const { base } = useMigration();
  return (
    <Loaded query={useApi<CutoverView>(`${base}/cutover`)}>
      {(view) => (
        <>
          <Decision {...view} />
          <Card
            title="Waivers"
            anchor="waivers"
            note="Differences that count as clean, up to a ceiling and until a day."
          >
            {view.waivers.length === 0 && (
              <Empty title="No waivers">An engineer proposes one on a finding’s page.</Empty>
            )}
            <WaiverList waivers={view.waivers} />
          </Card>
          <div className="columns">
            <Incidents {...view} />
            <Depth {...view} />
          </div>
          <ConfigChanges {...view} />
          <AuditLog path={`${base}/audit`} />
        </>
      )}
    </Loaded>
  );
}

function Decision(view: CutoverView): ReactNode {
  const { status, waveChecklists, checklist } = view;
  const chosen = useUrlState().params.wave;
  const wave = status.waves.find(({ name }) => name === chosen);
  const decision = wave ?? status;
  const isApproved = status.phase === 'approved' || wave?.approvedAt !== undefined;
  const waves = status.waves.map(({ name, tables, approvedAt }) => ({
    value: name,
    label: `Wave ${name}, ${approvedAt ? 'cut over' : plural(tables, 'table')}`,
  }));
  return (
    <>
      {waves.length > 0 && (
        <Choices label="Waves" param="wave" choices={[{ value: undefined, label: 'All remaining tables' }, ...waves]} />
      )}
      <div className="columns lead">
        <Card
          title={wave ? `The gate of wave ${wave.name}` : 'The gate'}
          actions={<Badge state={isApproved ? 'approved' : decision.gate.ready ? 'ready' : 'blocked'} />}
        >
          <Checklist rules={waveChecklists.find((own) => own.wave === wave?.name)?.checklist ?? checklist} />
        </Card>
        <div className="stack">
          <Approvals view={view} decision={decision} wave={wave?.name} isApproved={isApproved} />
          <Evidence digest={decision.digest} />
        </div>
      </div>
    </>
  );
}

interface ApprovalsProps {
  view: CutoverView;
  decision: DecisionStatus;
  wave?: string;
  isApproved: boolean;
}

function Approvals({ view, decision: { gate, digest, approvals }, wave, isApproved }: ApprovalsProps): ReactNode {
  const [{ base, name, closed }, me] = [useMigration(), useMe()];
  const what = wave === undefined ? name : `wave ${wave}`;
  const hasSigned = approvals.given.some(({ person }) => person === me.name);
  const blocked = !gate.ready && `The gate is shut: ${gate.blockers.join('; ')}.`;
  const rejection = view.rejections.find(({ detail }) => (detail as { wave?: string }).wave === wave);
  const waivers = view.waivers.filter(({ accepted, revoked }) => accepted && !revoked);
  return (
    <Card title="Approvals" note={`${count(approvals.given.length)} of ${count(approvals.needed)} given.`}>
      <ul className="checklist">
        {approvals.given.map(({ person, groups, reason, at }) => (
          <li key={person} className="met">
            <CircleCheck />
            <div className="grow">
              <Signed verb="Approved" person={person} at={at} />
              {groups.length > 0 && <span className="muted">, of {groups.join(' and ')}</span>}
              <p className="written">{reason}</p>
            </div>
          </li>
        ))}
        {(closed ? [] : approvals.awaited).map((who) => (
          <li key={who}>
            <CircleDashed />
            <span className="muted">Waiting for {who}</span>
          </li>
        ))}
      </ul>
      {rejection && !isApproved && (
        <div className="padded ruled">
          <Signed verb="Last rejected" person={rejection.person ?? ''} at={rejection.at} />
          <p className="written">{rejection.summary}</p>
        </div>
      )}
      {!isApproved && !closed && (
        <footer>
          <Action
            label="Approve"
            icon={PenLine}
            look="primary"
            needs="lead"
            obstacle={blocked || (hasSigned && 'You have approved already. One person never counts as two.')}
            title={`Approve the cutover of ${what}?`}
            reason="What convinced you?"
            run={({ reason }) => change(`${base}/approve`, { reason, wave, digest })}
            done="Your approval is recorded."
          >
            <p>The last approval is final. If the evidence changes while you read this, yours is refused.</p>
            <Facts
              facts={[
                ['Evidence', <code key="digest">{digest.slice(0, 16)}</code>],
                ['It rests on', plural(view.status.cycles, 'cycle')],
                ['Exceptions', `${plural(waivers.length, 'waiver')}, ${plural(view.incidents.length, 'incident')}`],
              ]}
            />
          </Action>
          <Action
            label="Reject"
            look="danger"
            needs="lead"
            title={`Reject the cutover of ${what} for now?`}
            reason="What must change first?"
            run={({ reason }) => change(`${base}/reject`, { reason, wave })}
            done="Rejected."
          >
            <p>The approvals given so far are void. Cycles go on.</p>
          </Action>
        </footer>
      )}
    </Card>
  );
}

async function download(url: string): Promise<void> {
  const response = await send(url);
  const link = document.createElement('a');
  link.download = /filename="(.*)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '';
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  URL.revokeObjectURL(link.href);
}

function Evidence({ digest }: { digest: string }): ReactNode {
  const { base } = useMigration();
  const action = (
    <Action
      label="Download the evidence"
      icon={Download}
      needs="viewer"
      run={() => download(`/api${base}/evidence`)}
      done="The evidence is downloaded."
    />
  );
  return (
    <Card title="Evidence" actions={action}>
      <div className="padded stack tight">
        <Prose text="A printable report and its JSON, signed. Unzip them, and `lakeproof verify` checks them offline." />
        <p className="muted">
          Approvers sign the digest <code title={digest}>{digest.slice(0, 16)}</code>.
        </p>
      </div>
    </Card>
  );
}
