import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../../../cutover/wording.ts';
import type { CutoverView } from '../../../views/cutover.ts';
import { request, useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { Action } from '../../parts/action.tsx';
import { GateBadge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { Choices } from '../../parts/filters.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Prose } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { WaiverList } from '../findings/waivers.tsx';
import { Checklist } from '../overview/checklist.tsx';
import { Approvals } from './approvals.tsx';
import { AuditLog } from './audit-log.tsx';
import { ConfigChanges } from './config-changes.tsx';
import { Depth, Incidents } from './exceptions.tsx';
import { Scope } from './scope.tsx';

export function CutoverPage(): ReactNode {
  return (
    <Loaded query={useApi('/migrations/:name/cutover')}>
      {(view) => (
        <>
          <Decision {...view} />
          <Scope {...view} />
          <Card
            title="Waivers"
            anchor="waivers"
            note="Differences that count as clean until a day: those that were seen, or any up to a ceiling."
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
          <AuditLog url="/migrations/:name/audit" />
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
          actions={<GateBadge decision={decision} isApproved={isApproved} />}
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

async function download(url: string): Promise<void> {
  const response = await request(url);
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
