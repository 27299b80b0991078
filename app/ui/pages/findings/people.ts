import type { Person } from '../../../../cutover/people.ts';
import { useApi } from '../../api.ts';
import { useMe } from '../../context.ts';

/** The users, and oneself: the holder of the home folder's token is not among them. */
export function usePeople(): Person[] {
  const me = useMe();
  const { data = [] } = useApi('/users');
  return [me, ...data.filter(({ name }) => name !== me.name)];
}
