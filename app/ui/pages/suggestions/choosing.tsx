import { Search } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { count } from '../../../../cutover/wording.ts';
import { useMigration } from '../../context.ts';
import { Onward } from '../../parts/card.tsx';
import { Banner, Empty } from '../../parts/states.tsx';
import { Item } from './item.tsx';
import type { Scope, Suggestion } from './requests.ts';
import { Review } from './review.tsx';

const KINDS = {
  spelling: { title: 'Spelling', text: 'These say how the same data is named and written. They hide no fault.' },
  meaning: {
    title: 'Meaning',
    text: 'Each of these may be the very fault that is sought. Apply one only if you know that the change is intended.',
  },
  question: {
    title: 'Questions',
    text: 'The data does not settle these, and a wrong answer compares the wrong things. After answering, look again.',
  },
};
type Kind = keyof typeof KINDS;

const SHOWN_AT_FIRST = 10;
const SHOWN_PER_STEP = 50;

/** The suggestions by their kinds, each with a box to tick. */
export function Choosing({ suggestions, table, finding, onApplied }: Scope & { suggestions: Suggestion[] }): ReactNode {
  const { base } = useMigration();
  const [ticks, setTicks] = useState<Record<string, boolean>>({});
  const [words, setWords] = useState('');
  const isPicked = ({ id, kind, applied }: Suggestion): boolean => !applied && (ticks[id] ?? kind === 'spelling');
  const pick = (some: Suggestion[], isOn: boolean): void =>
    setTicks({ ...ticks, ...Object.fromEntries(some.map(({ id }) => [id, isOn])) });
  const clearsIt = ({ clears }: Suggestion): boolean => finding !== undefined && clears.includes(finding);

  const matching = suggestions
    .filter(({ title, tables }) => [title, ...tables].join(' ').toLowerCase().includes(words.trim().toLowerCase()))
    .sort((a, b) => Number(clearsIt(b)) - Number(clearsIt(a)));
  // The kinds stand in the order of their first suggestions.
  const kinds = [...new Set(matching.map(({ kind }) => kind))];
  const applied = suggestions.filter((own) => own.applied);
  return (
    <>
      <div className="padded row choosing">
        {suggestions.length > SHOWN_AT_FIRST && (
          <label className="search">
            <Search />
            <input
              type="search"
              aria-label="Search the suggestions"
              placeholder="Search the suggestions"
              onChange={({ target }) => setWords(target.value)}
            />
          </label>
        )}
        <span className="grow muted nowrap" role="status">
          {count(suggestions.filter(isPicked).length)} of {count(suggestions.length)} selected
          {applied.length > 0 && `, ${count(applied.length)} applied`}
        </span>
        {applied.some(({ needsConsent }) => needsConsent) && (
          <Onward href={`${base}/cutover#config`}>A lead’s consent</Onward>
        )}
        <Review picked={suggestions.filter(isPicked)} table={table} onApplied={onApplied} />
      </div>
      {finding !== undefined && !suggestions.some(clearsIt) && (
        <p className="padded ruled muted">None of these is known to clear this finding.</p>
      )}
      {matching.length === 0 && <Empty title="No such suggestions">Try other words.</Empty>}
      {kinds.map((kind) => (
        <Group
          key={kind}
          kind={kind}
          suggestions={matching.filter((own) => own.kind === kind)}
          {...{ finding, isPicked, pick }}
        />
      ))}
    </>
  );
}

interface GroupProps {
  kind: Kind;
  suggestions: Suggestion[];
  finding?: number;
  isPicked(suggestion: Suggestion): boolean;
  pick(suggestions: Suggestion[], isOn: boolean): void;
}

function Group({ kind, suggestions, finding, isPicked, pick }: GroupProps): ReactNode {
  const heading = useId();
  const [shown, setShown] = useState(SHOWN_AT_FIRST);
  const { title, text } = KINDS[kind];
  const open = suggestions.filter(({ applied }) => !applied);
  const unshown = suggestions.length - shown;
  return (
    <section className="suggestions ruled" aria-labelledby={heading}>
      <div className="padded stack tight">
        <div className="row">
          <h3 id={heading}>{title}</h3>
          <span className="grow muted">{count(suggestions.length)}</span>
          {/* The answers to a question exclude each other. */}
          {kind !== 'question' && open.length > 1 && (
            <label className="row">
              <input
                type="checkbox"
                checked={open.every(isPicked)}
                onChange={({ target }) => pick(open, target.checked)}
              />
              Select all {count(open.length)}
            </label>
          )}
        </div>
        {kind === 'spelling' ? <p className="muted">{text}</p> : <Banner tone="warn" text={text} />}
      </div>
      <ul>
        {suggestions.slice(0, shown).map((own) => (
          <Item
            key={own.number}
            suggestion={own}
            finding={finding}
            isPicked={isPicked(own)}
            pick={(isOn) => pick([own], isOn)}
          />
        ))}
      </ul>
      {unshown > 0 && (
        <div className="padded row ruled">
          <button type="button" className="button" onClick={() => setShown(shown + SHOWN_PER_STEP)}>
            Show more
          </button>
          <span className="muted">{count(unshown)} not shown</span>
        </div>
      )}
    </section>
  );
}
