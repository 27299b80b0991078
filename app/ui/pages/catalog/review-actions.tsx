import type { ReactNode } from 'react';
import { someOf } from '../../../../cutover/wording.ts';
import type { AnnotatedColumn, ListedColumn } from '../../../views/catalog.ts';
import { spaced } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';

/** The columns of a request, with the reviews that the page showed of them. */
function asSeen(columns: AnnotatedColumn[]): { columns: string[]; versions: Record<string, number> } {
  return {
    columns: columns.map(({ id }) => id),
    versions: Object.fromEntries(columns.map(({ id, reviewVersion = 0 }) => [id, reviewVersion])),
  };
}

interface ConfirmProps {
  label: string;
  /** Several are each confirmed as they are flagged. */
  columns: AnnotatedColumn[];
  categories: string[];
}

export function ConfirmPersonal({ label, columns, categories }: ConfirmProps): ReactNode {
  const [first] = columns;
  return (
    <Action
      label={label}
      look={first?.pii ? 'primary' : undefined}
      needs="engineer"
      title="Confirm as personal data"
      reason="What do the values hold?"
      run={(fields, commands) => commands.confirmColumns({ ...asSeen(columns), ...fields })}
      done="Confirmed as personal."
    >
      <p>
        The values of <strong>{someOf(columns.map(({ id }) => id))}</strong> are masked wherever Lakeproof shows them,
        with those of copies and views. That holds at once, also in the results that are already stored.
      </p>
      {columns.length === 1 && (
        <Field label="Category">
          <select name="category" required defaultValue={first?.pii ?? first?.dismissedCategory ?? ''}>
            <option value="">Choose a category</option>
            {categories.toSorted().map((category) => (
              <option key={category} value={category}>
                {spaced(category)}
              </option>
            ))}
          </select>
        </Field>
      )}
    </Action>
  );
}

export function DismissPersonal({ column }: { column: ListedColumn }): ReactNode {
  const { partner } = column;
  // The partner's own confirmation would keep both masked.
  const isPartnerConfirmed = partner?.piiReview === 'confirmed' && partner.review?.column === partner.id;
  const columns = isPartnerConfirmed ? [column, partner] : [column];
  return (
    <Action
      label="Not personal"
      needs="lead"
      title={column.pii ? 'Dismiss the flag?' : 'Show its values?'}
      reason="Why is it not personal?"
      run={(fields, commands) => commands.dismissColumns({ ...asSeen(columns), ...fields })}
      done="Dismissed."
    >
      <p>
        From the next cycle on, values of <strong>{columns.map(({ id }) => id).join(' and ')}</strong> are stored and
        shown unmasked. Values that were stored as masks stay masks.
      </p>
      <p>
        A mart column’s dismissal covers its copy in the lake. A value that looks personal in another way is still
        masked, and a copy that is full of them is listed for review, and keeps both masked.
      </p>
      <p>You find it again under Dismissed. Confirming it there masks the stored results at once.</p>
    </Action>
  );
}
