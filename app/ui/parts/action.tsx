import { useMutation } from '@tanstack/react-query';
import { LoaderCircle, Lock, type LucideIcon } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useId, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { hasRole, type Person, type Role } from '../../../cutover/people.ts';
import { type Commands, newKey, useCommands } from '../api.ts';
import { useMe } from '../context.ts';
import { Failure } from './states.tsx';
import { Prose } from './text.tsx';
import { toast } from './toasts.tsx';

/** `reason` is there if the action asks for one. */
export type Fields = Record<string, string | undefined> & { reason: string };

interface ActionProps {
  label: string;
  icon?: LucideIcon;
  look?: 'primary' | 'danger';
  needs: Role;
  /** Why it cannot be done now, by anyone. */
  obstacle?: string | false;
  /** With a title, it asks first: in a dialog that holds the children, and a field for a reason if `reason` prompts for one. */
  title?: string;
  reason?: string;
  children?: ReactNode;
  /** Gets the dialog's fields that are filled in. What it sends through `commands` is carried out at most once. */
  run(fields: Fields, commands: Commands): Promise<unknown>;
  done: string;
}

export function roleObstacle(me: Person, needs: Role): string | undefined {
  return hasRole(me, needs) ? undefined : `This needs the role ${needs}, and you have the role ${me.role}.`;
}

/** A button for a change. If the change is not possible, the button stays, and says why. */
export function Action(props: ActionProps): ReactNode {
  const { label, look = '', title, run, done } = props;
  const why = roleObstacle(useMe(), props.needs) ?? (props.obstacle || undefined);
  // A dialog acts on what was on the page when it was opened, whatever has come in since.
  const [opened, setOpened] = useState<ActionProps & { why?: string }>();
  const commandsFor = useCommands();
  const key = useRef(newKey());
  const direct = useMutation({
    mutationFn: () => run({} as Fields, commandsFor({ key: key.current })),
    onSuccess: () => toast(done),
    onError: (error) => toast(error),
    onSettled: () => {
      key.current = newKey();
    },
  });
  const Icon = why ? Lock : props.icon;
  const onClick = (): void => {
    if (why || title) setOpened({ ...props, why });
    else if (!direct.isPending) direct.mutate();
  };
  return (
    <>
      <button type="button" className={`button ${look}`} aria-disabled={Boolean(why)} title={why} onClick={onClick}>
        {direct.isPending ? <LoaderCircle className="spin" /> : Icon && <Icon />}
        {label}
      </button>
      {opened && createPortal(<Dialog {...opened} onClose={() => setOpened(undefined)} />, document.body)}
    </>
  );
}

/** For a change whose button has something to do before it asks. Any other is an `Action`. */
export function Dialog(props: ActionProps & { why?: string; onClose(): void }): ReactNode {
  const { label, look = 'primary', title, why, reason, children, run, done, onClose } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const commandsFor = useCommands();
  useEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const [{ key, cancelling }] = useState(() => ({ key: newKey(), cancelling: new AbortController() }));
  const isUnanswered = useRef(false);
  const failure = useRef<Error>(undefined);
  const { mutate, error, isPending } = useMutation({
    mutationFn: (fields: Fields) => {
      isUnanswered.current = true;
      failure.current = undefined;
      return run(fields, commandsFor({ key, signal: cancelling.signal })).finally(() => {
        isUnanswered.current = false;
      });
    },
    onSuccess: () => {
      toast(done);
      close();
    },
    onError: (own) => {
      failure.current = own;
      if (!dialog.current) tellFailure();
    },
  });
  // A refusal refreshes the page, which may take away the row that holds this dialog.
  const tellFailure = useCallback((): void => {
    if (failure.current && !cancelling.signal.aborted) toast(failure.current);
  }, [cancelling]);
  useEffect(() => tellFailure, [tellFailure]);
  const onClosed = (): void => {
    if (isUnanswered.current) toast(new Error('Cancelled, but the server may have had the request. Check the page.'));
    cancelling.abort();
    onClose();
  };
  return (
    <dialog ref={dialog} onClose={onClosed} aria-labelledby={heading}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!isPending) mutate(fieldsOf(event.currentTarget));
        }}
      >
        <h2 id={heading}>{why ? `${label}: not possible` : title}</h2>
        {why ? <Prose text={why} /> : children}
        {!why && reason && (
          <Field label="Reason" hint="It is kept in the audit log, under your name.">
            <textarea name="reason" required maxLength={2000} rows={3} placeholder={reason} />
          </Field>
        )}
        {error && <Failure error={error} />}
        <footer>
          <button type="button" className="button" onClick={close}>
            {why ? 'Close' : 'Cancel'}
          </button>
          {!why && (
            <button type="submit" className={`button solid ${look}`}>
              {isPending && <LoaderCircle className="spin" />}
              {label}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}

export function fieldsOf(form: HTMLFormElement): Fields {
  return Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== '')) as Fields;
}

export function Field({ label, hint, children }: { label: string; hint?: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child
    <label className="field">
      <strong>{label}</strong>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}
