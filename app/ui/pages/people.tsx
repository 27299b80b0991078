import { UserPlus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Person, ROLES, type Role } from '../../../cutover/people.ts';
import { type Commands, useApi } from '../api.ts';
import { useMe } from '../context.ts';
import { Action, Field, type Fields, roleObstacle } from '../parts/action.tsx';
import { Card, Grid } from '../parts/card.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { CodeBlock } from '../parts/text.tsx';
import { AuditLog } from './cutover/audit-log.tsx';

const POWERS: Record<Role, string> = {
  viewer: 'reads, and marks the attributes they need',
  engineer: 'also runs cycles and proposes waivers',
  lead: 'also accepts waivers and approves',
  admin: 'also manages people',
};

export function PeoplePage(): ReactNode {
  const users = useApi('/users');
  const [added, setAdded] = useState<Person & { token: string }>();
  const add = ({ name = '', role, groups = '' }: Fields, commands: Commands): Promise<void> =>
    commands
      .addUser({ name, role: role as Role, groups: groups.split(',').filter((group) => group.trim()) })
      .then(setAdded);
  return (
    <div className="page">
      <title>People · Lakeproof</title>
      <div className="page-title">
        <h1 className="grow">People</h1>
        <Action label="Add a person" icon={UserPlus} needs="admin" title="Add a person" run={add} done="Added.">
          <Field label="Name" hint="For single sign-on, their email address.">
            <input name="name" required maxLength={200} />
          </Field>
          <Field label="Role">
            <select name="role">
              {ROLES.map((role) => (
                <option key={role} value={role}>
                  {role}: {POWERS[role]}
                </option>
              ))}
            </select>
          </Field>
          <Field label="Groups" hint="Those for which they approve, with commas between them.">
            <input name="groups" />
          </Field>
        </Action>
      </div>
      {added && (
        <Card title={`The token of ${added.name}`} note="It is shown this once. Only its hash is stored.">
          <div className="padded">
            <CodeBlock text={added.token} label="the token" />
          </div>
        </Card>
      )}
      <Card title="Users" note="Besides them, whoever holds the home folder’s token is the admin “owner”.">
        <Loaded query={users}>{(people) => <Users people={people} />}</Loaded>
      </Card>
      {!roleObstacle(useMe(), 'admin') && <AuditLog url="/audit" />}
    </div>
  );
}

function Users({ people }: { people: Person[] }): ReactNode {
  if (people.length === 0) return <Empty title="No users yet">Add the leads who will sign the cutover.</Empty>;
  return (
    <Grid label="Users" columns={['Name', 'Role', 'Groups', '_Remove']}>
      {people.map(({ name, role, groups }) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td>{role}</td>
          <td>{groups.join(', ')}</td>
          <td className="number">
            <Action
              label="Remove"
              look="danger"
              needs="admin"
              title={`Remove ${name}?`}
              run={(_, commands) => commands.removeUser({ name })}
              done={`Removed ${name}.`}
            >
              <p>Their tokens and sessions end, and so do their approvals that are still incomplete.</p>
            </Action>
          </td>
        </tr>
      ))}
    </Grid>
  );
}
