import { z } from 'zod';
import { ROLES } from '../../cutover/people.ts';
import { SERVER_CHAIN } from '../../store/audit.ts';
import { auditPaging } from './cutover.ts';
import { type Route, route, words } from './route.ts';
import * as shapes from './shapes.ts';

export const peopleRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/me',
    summary: 'Who is signed in',
    role: 'viewer',
    output: shapes.person,
    handle: async ({ person }) => person,
  }),
  route({
    method: 'GET',
    path: '/users',
    summary: 'The users',
    role: 'viewer',
    output: z.array(shapes.person),
    handle: ({ service }) => service.resources.store.users.list(),
  }),
  route({
    method: 'POST',
    path: '/users',
    summary: 'Add a user. The token is shown this once',
    role: 'admin',
    input: z.object({
      name: words('name', 200),
      role: z.enum(ROLES),
      groups: z.array(words('groups', 200)).max(50).default([]),
    }),
    isSecret: true,
    output: shapes.person.extend({ token: z.string() }),
    async handle({ service, input, person }) {
      const { users } = service.resources.store;
      const act = { by: person.name, at: service.now() };
      const added = await users.add(input, act);
      return { ...added, token: await users.issue(added.name, 'token', act) };
    },
  }),
  route({
    method: 'DELETE',
    path: '/users/:name',
    summary: 'Remove a user, with their tokens and sessions',
    role: 'admin',
    output: shapes.done,
    handle: ({ service, params, person }) =>
      service.resources.store.users.remove(params.name, { by: person.name, at: service.now() }).then(() => shapes.DONE),
  }),
  route({
    method: 'GET',
    path: '/audit',
    summary: 'The log of users, tokens and sign-ins, the newest entry first',
    role: 'admin',
    input: auditPaging,
    output: z.array(shapes.auditEntry),
    handle: ({ service, input }) => service.resources.store.audit.entries(SERVER_CHAIN, input),
  }),
];
