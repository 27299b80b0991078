import { type ReactNode, useId } from 'react';
import { Link } from 'wouter';
import { count, someOf } from '../../../../cutover/wording.ts';
import { useMigration } from '../../context.ts';
import { Badge } from '../../parts/badge.tsx';
import { CodeBlock, Prose } from '../../parts/text.tsx';
import { Visible } from '../../parts/value.tsx';
import type { Suggestion } from './requests.ts';

const MOST_LINKS = 10;

interface ItemProps {
  suggestion: Suggestion;
  finding?: number;
  isPicked: boolean;
  pick(isOn: boolean): void;
}

export function Item({ suggestion, finding, isPicked, pick }: ItemProps): ReactNode {
  const { number, kind, title, evidence, config, needs, clears, restartsStreaks, needsConsent, applied } = suggestion;
  const box = useId();
  return (
    <li>
      <input
        id={box}
        type="checkbox"
        checked={isPicked || applied}
        disabled={applied}
        onChange={({ target }) => pick(target.checked)}
      />
      <div className="grow">
        <div className="row">
          <label htmlFor={box} className="strong">
            <span className="muted">{number}.</span> <Visible text={title} />
          </label>
          {applied && <Badge state="accepted" label="Applied" />}
          {finding !== undefined && clears.includes(finding) && (
            <Badge state="fixed" tone="info" label="Clears this finding" />
          )}
          {needsConsent && !applied && <Badge state="warning" label="Needs a lead’s consent" />}
        </div>
        {evidence.map((line) => (
          <p key={line} className="muted">
            <Prose text={line} />
          </p>
        ))}
        <p>
          {clears.length > 0 && <Cleared findings={clears} />}
          {restartsStreaks.length > 0 && `Restarts the streak of ${someOf(restartsStreaks)}. `}
          {kind !== 'spelling' && needs.length > 0 && `Rests on suggestion ${someOf(needs.map(String), MOST_LINKS)}.`}
        </p>
        <details>
          <summary>What it writes</summary>
          <CodeBlock text={config} label={`the YAML of suggestion ${number}`} />
        </details>
      </div>
    </li>
  );
}

function Cleared({ findings }: { findings: number[] }): ReactNode {
  const { base } = useMigration();
  const links = findings.slice(0, MOST_LINKS).flatMap((id, at) => [
    at > 0 && ', ',
    <Link key={id} href={`${base}/findings/${id}`}>
      #{id}
    </Link>,
  ]);
  return (
    <>
      Clears {findings.length > 1 ? 'findings' : 'finding'} {links}
      {findings.length > MOST_LINKS && ` and ${count(findings.length - MOST_LINKS)} more`}.{' '}
    </>
  );
}
