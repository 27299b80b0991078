import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api.ts';
import { Field, type Fields, fieldsOf } from '../parts/action.tsx';
import { Failure } from '../parts/states.tsx';
import { Prose } from '../parts/text.tsx';
import { useUrlState } from '../paths.ts';

const PROBLEMS = new Map([
  ['link', 'That link has been used already, or has expired. `lakeproof users link NAME` makes a new one.'],
  ['provider', 'Signing in with the identity provider failed. Try again; the server’s log has the cause.'],
  ['unknown', 'The identity provider knows you, but you are not a user here. Ask an admin to add you.'],
]);

export function SignInPage(): ReactNode {
  const problem = PROBLEMS.get(useUrlState().params.problem ?? '');
  const methods = useQuery({
    queryKey: ['methods'],
    queryFn: async (): Promise<{ oidc: boolean }> => (await request('/auth/methods')).json(),
  });
  const signIn = useMutation({
    mutationFn: (fields: Fields) => request('/auth/session', 'POST', fields),
    onSuccess: () => location.assign('/'),
  });
  const error = signIn.error ?? (problem && new Error(problem));
  const hasProvider = methods.data?.oidc;
  return (
    <main className="sign-in">
      <title>Sign in · Lakeproof</title>
      <form
        className="card"
        onSubmit={(event) => {
          event.preventDefault();
          signIn.mutate(fieldsOf(event.currentTarget));
        }}
      >
        <img src="/logo.svg" alt="" width={40} height={40} />
        <h1>Sign in to Lakeproof</h1>
        {error && <Failure error={error} />}
        {hasProvider && (
          <a className="button solid primary" href="/auth/oidc">
            Continue with single sign-on
          </a>
        )}
        <Field label="Token">
          <input name="token" type="password" autoComplete="current-password" required />
        </Field>
        <button type="submit" className={hasProvider ? 'button' : 'button solid primary'}>
          Sign in
        </button>
        <p className="muted">
          <Prose text="No token? An admin gets you one with `lakeproof users add`, or a one-time link with `lakeproof users link`." />
        </p>
      </form>
    </main>
  );
}
