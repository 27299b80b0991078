import type { ReactNode } from 'react';
import type { Commands } from '../../api.ts';
import { Action, Field } from '../../parts/action.tsx';
import { usePeople } from './people.ts';

interface Props {
  title: string;
  owner?: string;
  /** What else is assigned, if anything. The dialog then lets that be left out. */
  under?: string;
  assign(choice: { owner: string | null; alone: boolean }, commands: Commands): Promise<unknown>;
}

export function Assign({ title, owner, under, assign }: Props): ReactNode {
  const people = usePeople();
  return (
    <Action
      label="Assign"
      needs="engineer"
      title={title}
      run={(fields, commands) => assign({ owner: fields.owner ?? null, alone: fields.reach === 'alone' }, commands)}
      done="Assigned."
    >
      <Field label="Owner">
        <select name="owner" defaultValue={owner}>
          {people.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
          <option value="">Nobody</option>
        </select>
      </Field>
      {under && (
        <Field label="Applies to" hint="A finding that somebody else was given by itself stays theirs.">
          <select name="reach">
            <option value="group">{under}</option>
            <option value="alone">Nothing else</option>
          </select>
        </Field>
      )}
    </Action>
  );
}
