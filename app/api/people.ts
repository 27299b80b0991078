import { z } from 'zod';
import { ROLES } from '../../cutover/people.ts';
import { SERVER_CHAIN } from '../../store/audit.ts';
import * as answers from './answers.ts';
import { auditPaging, named, words } from './inputs.ts';
import { route } from './route.ts';

export const peopleRoutes = {
  getMe: route({
    method: 'GET',
    url: '/me',
    role: 'viewer',
    schema: {
      summary: 'Who is signed in',
      response: { 200: answers.person },
    },
    handler: async ({ person }) => person,
  }),
  listUsers: route({
    method: 'GET',
    url: '/users',
    role: 'viewer',
    schema: {
      summary: 'The users',
      response: { 200: z.array(answers.person) },
    },
    handler: ({ service }) => service.resources.store.read(({ users }) => users.list()),
  }),
  addUser: route({
    method: 'POST',
    url: '/users',
    role: 'admin',
    isSecret: true,
    schema: {
      summary: 'Add a user. The token is shown this once',
      body: z.object({
        name: words('name', 200),
        role: z.enum(ROLES),
        groups: z.array(words('groups', 200)).max(50).default([]),
      }),
      response: { 200: answers.person.extend({ token: z.string() }) },
    },
    async handler({ service, person, body }) {
      const { users } = service.resources.store;
      const author = { by: person.name, at: service.now() };
      const added = await users.add(body, author);
      return { ...added, token: await users.issue(added.name, 'token', author) };
    },
  }),
  removeUser: route({
    method: 'DELETE',
    url: '/users/:name',
    role: 'admin',
    schema: {
      summary: 'Remove a user, with their tokens and sessions',
      params: named,
      response: { 200: answers.done },
    },
    async handler({ service, params, person }) {
      await service.resources.store.users.remove(params.name, { by: person.name, at: service.now() });
      return answers.DONE;
    },
  }),
  getServerAuditLog: route({
    method: 'GET',
    url: '/audit',
    role: 'admin',
    schema: {
      summary: 'The log of users, tokens and sign-ins, the newest entry first',
      querystring: auditPaging,
      response: { 200: z.array(answers.auditEntry) },
    },
    handler: ({ service, query }) => service.resources.store.read(({ audit }) => audit.entries(SERVER_CHAIN, query)),
  }),
};
