import type { ReactNode } from 'react';
import type { CatalogColumn } from '../../../../activities/catalog.ts';
import { someOf } from '../../../../cutover/wording.ts';
import { Action, Field } from '../../parts/action.tsx';

function versionsOf(columns: CatalogColumn[]): Record<string, number> {
  return Object.fromEntries(columns.map(({ id, reviewVersion = 0 }) => [id, reviewVersion]));
}

export function ConfirmPersonal({ label, columns }: { label: string; columns: CatalogColumn[] }): ReactNode {
  const ids = columns.map(({ id }) => id);
  return (
    <Action
      label={label}
      look={columns[0]?.pii ? 'primary' : undefined}
      needs="engineer"
      title="Confirm as personal data"
      reason="What do the values hold?"
      run={(fields, commands) => commands.confirmColumns({ columns: ids, versions: versionsOf(columns), ...fields })}
      done="Confirmed as personal."
    >
      <p>
        The values of <strong>{someOf(ids)}</strong> are masked wherever Lakeproof shows them.
      </p>
      {columns.length === 1 && (
        <Field label="Category" hint="Such as name, email, phone or free_text.">
          <input name="category" required defaultValue={columns[0]?.pii ?? ''} />
        </Field>
      )}
    </Action>
  );
}

export function DismissPersonal({ column }: { column: CatalogColumn }): ReactNode {
  const { id } = column;
  return (
    <Action
      label="Not personal"
      needs="lead"
      title="Dismiss the flag?"
      reason="Why is it not personal?"
      run={(fields, commands) => commands.dismissColumns({ columns: [id], versions: versionsOf([column]), ...fields })}
      done="Dismissed."
    >
      <p>
        From the next cycle on, values of <strong>{id}</strong> are stored and shown unmasked.
      </p>
    </Action>
  );
}
