import { Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import { stands } from '../../../../cutover/findings.ts';
import { count } from '../../../../cutover/wording.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import { useMe, useMigration } from '../../context.ts';
import { Action, roleObstacle } from '../../parts/action.tsx';
import { Card } from '../../parts/card.tsx';
import { Banner, Empty, Failure, Loaded } from '../../parts/states.tsx';
import { Name, Prose } from '../../parts/text.tsx';
import { Choosing } from './choosing.tsx';
import { type Scope, type Search, useSearch } from './requests.ts';
import './suggestions.css';

const MOST_UNVERIFIED_SHOWN = 5;

export function SuggestionsFor({ finding: { id, table, kind, state } }: { finding: TrackedFinding }): ReactNode {
  const { closed } = useMigration();
  // The partner of a table that only the lake has may be any of the mart's.
  if (closed || !stands(state) || !(table || kind === 'extra_table')) return null;
  return <Suggestions table={table || undefined} finding={id} />;
}

export function Suggestions(scope: Scope): ReactNode {
  const { table } = scope;
  const refusal = roleObstacle(useMe(), 'engineer');
  const search = useSearch(table, !refusal);
  const state = search.data?.state ?? 'none';
  const look = state !== 'running' && (
    <Action
      label={state === 'none' ? 'Look for suggestions' : 'Look again'}
      icon={Lightbulb}
      needs="engineer"
      run={(_, commands) => commands.searchSuggestions({ table })}
      done="The search has begun."
    />
  );
  const note = `Pairs, keys and options for ${table ? 'this table' : 'the config'}, each tried on the data.`;
  return (
    <Card title="Suggestions" anchor="suggestions" note={note} actions={look}>
      {refusal ? (
        <p className="padded muted">It takes an engineer to look for suggestions and to apply them.</p>
      ) : (
        <Loaded query={search}>{(data) => <Outcome search={data} scope={scope} />}</Loaded>
      )}
    </Card>
  );
}

function Outcome({ search, scope }: { search: Search; scope: Scope }): ReactNode {
  switch (search.state) {
    case 'none':
      return (
        <p className="padded muted">
          Looking reads all rows of {scope.table ? 'this table' : 'every table'} on both sides, two to four times. The
          config stays as it is until you apply a suggestion.
        </p>
      );
    case 'running':
      return <Progress {...search} />;
    case 'failed':
      return <Failure error={new Error(`The search has failed. ${search.error}`)} />;
    case 'outdated':
      return <Banner tone="warn" text="The suggestions are out of date: the config has changed. Look again." />;
    case 'done':
      return (
        <>
          {search.suggestions.length > 0 ? (
            <Choosing suggestions={search.suggestions} {...scope} />
          ) : (
            <Empty title="There is nothing to suggest">No pair, key or option was found that ends a difference.</Empty>
          )}
          <Trial {...search} />
        </>
      );
  }
}

/** It is no live region, which would be read aloud twice a second. */
function Progress({ progress: { step, done, total } = { step: 'Beginning', done: 0, total: 0 } }: Search): ReactNode {
  return (
    <div className="padded stack tight at-work">
      <div className="row">
        <progress value={done} max={total || 1} aria-label="This step of the search" />
        <span>{total > 0 ? `${step}: ${count(done)} of ${count(total)}` : `${step}…`}</span>
      </div>
      <p className="muted">The search works in rounds, and goes on if you leave this page.</p>
    </div>
  );
}

/** What the search saw. A table that it could not read has no suggestions, which must not pass for needing none. */
function Trial({ suggestions, verdicts = {}, unverified = [] }: Search): ReactNode {
  const tally = Object.entries(verdicts).map(([verdict, tables]) => `${count(tables)} ${verdict}`);
  const hasSpelling = suggestions.some(({ kind }) => kind === 'spelling');
  const unshown = unverified.length - MOST_UNVERIFIED_SHOWN;
  return (
    <div className="padded stack tight ruled trial">
      <p className="muted">
        Tables in the trial{hasSpelling && ', with the suggestions of spelling'}: {tally.join(', ') || 'none'}. Only a
        cycle counts as proof.
      </p>
      {unverified.slice(0, MOST_UNVERIFIED_SHOWN).map(({ table, message }) => (
        <p key={table}>
          <Name id={table} /> is unverified. <Prose text={message} />
        </p>
      ))}
      {unshown > 0 && <p className="muted">And {count(unshown)} more.</p>}
    </div>
  );
}
