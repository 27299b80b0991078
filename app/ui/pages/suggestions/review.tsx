import { useMutation } from '@tanstack/react-query';
import { FileDiff, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { createPortal } from 'react-dom';
import { count, plural, someOf } from '../../../../cutover/wording.ts';
import { queries } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { Dialog } from '../../parts/action.tsx';
import { Banner, Failure } from '../../parts/states.tsx';
import { type Choice, type Diff, diffOf, type Scope, type Suggestion } from './requests.ts';

/** The ids of so many fit into one request. */
const MOST_AT_ONCE = 3000;
const LINES_PER_STEP = 500;

/** A button that fetches the config's diff, and the dialog that shows it and applies it. */
export function Review({ picked, table, onApplied }: Scope & { picked: Suggestion[] }): ReactNode {
  const { base } = useMigration();
  const review = useMutation({
    mutationFn: async (choice: Choice) => ({ choice, diff: await diffOf(base, choice), picked: picked.length }),
    // A refusal may mean that the list is out of date.
    onError: () => queries.invalidateQueries({ queryKey: [`${base}/suggestions`] }),
  });
  const ids = picked.slice(0, MOST_AT_ONCE).map(({ id }) => id);
  const { data, error, isPending } = review;
  return (
    <>
      <button
        type="button"
        className="button primary"
        disabled={picked.length === 0}
        onClick={() => isPending || review.mutate({ ids, table })}
      >
        {isPending ? <LoaderCircle className="spin" /> : <FileDiff />} Review the changes
      </button>
      {error && <Failure error={error} />}
      {data &&
        createPortal(
          <Dialog
            label="Apply"
            needs="engineer"
            title={`Write ${plural(data.diff.suggestions.length, 'suggestion')} to the config?`}
            run={(_, commands) => commands.applySuggestions(data.choice).then(() => void onApplied?.())}
            done="The config is written."
            onClose={review.reset}
          >
            <Consequences {...data} />
            <Lines files={data.diff.files} />
          </Dialog>,
          document.body,
        )}
    </>
  );
}

function Consequences({ choice, diff, picked }: { choice: Choice; diff: Diff; picked: number }): ReactNode {
  const { suggestions } = diff;
  const ids = new Set(choice.ids);
  const broughtAlong = suggestions.filter(({ id }) => !ids.has(id)).map(({ number }) => `${number}`);
  const risky = suggestions.filter(({ kind }) => kind !== 'spelling').length;
  const cleared = new Set(suggestions.flatMap(({ clears }) => clears)).size;
  const streaks = [...new Set(suggestions.flatMap(({ restartsStreaks }) => restartsStreaks))];
  const notes = [
    picked > MOST_AT_ONCE && `These are the first ${count(MOST_AT_ONCE)}. The others stay selected.`,
    broughtAlong.length > 0 && `Your choice rests on suggestion ${someOf(broughtAlong, 10)}, which comes with it.`,
    cleared > 0 && `The next cycle should clear ${plural(cleared, 'finding')}.`,
    streaks.length > 0 && `This restarts the streak of ${someOf(streaks)}.`,
  ].filter((note) => note);
  const warnings = [
    risky > 0 && `${plural(risky, 'suggestion')} may hide a fault.`,
    suggestions.some(({ needsConsent }) => needsConsent) &&
      'This loosens the config, so the gate is blocked until a lead accepts the change.',
  ].filter((warning) => warning);
  return (
    <>
      {notes.length > 0 && <p>{notes.join(' ')}</p>}
      {warnings.length > 0 && <Banner tone="warn" text={warnings.join(' ')} />}
    </>
  );
}

function Lines({ files }: Pick<Diff, 'files'>): ReactNode {
  const [shown, setShown] = useState(LINES_PER_STEP);
  const all = files.flatMap(({ file, lines }) => lines.map((line, at) => ({ ...line, file, isFirst: at === 0 })));
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, by keyboard too */}
      <section className="config-diff file-diff" aria-label="Changes to the config" tabIndex={0}>
        <ul>
          {all.slice(0, shown).map(({ file, isFirst, change, line, text }) => {
            const Mark = change === 'added' ? 'ins' : 'del';
            return (
              <li key={`${file} ${change} ${line}`}>
                {isFirst && <div>{file}</div>}
                <Mark data-line={line}>{`${change === 'added' ? '+' : '−'} ${text}`}</Mark>
              </li>
            );
          })}
        </ul>
      </section>
      {all.length > shown && (
        <div className="row">
          <button type="button" className="button" onClick={() => setShown(shown + LINES_PER_STEP)}>
            Show more
          </button>
          <span className="muted">{plural(all.length - shown, 'line')} not shown</span>
        </div>
      )}
    </>
  );
}
