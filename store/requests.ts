import { digestOf } from '../catalog/digest.ts';
import { DAY_MS } from '../cutover/days.ts';
import { Refusal } from '../cutover/errors.ts';
import { type Database, inTransaction } from './database.ts';

const KEPT_MS = 7 * DAY_MS;

export interface KeyedRequest {
  person: string;
  /** Its idempotency key. */
  key: string;
  /** All that it asks for. */
  content: unknown;
  at: number;
}

/** Carries a request out at most once, however often it is sent. */
export class Requests {
  private readonly running = new Map<string, Promise<unknown>>();

  constructor(private readonly database: Database) {}

  /** A repeat gets the first answer. A request that was refused has changed nothing, so it may be tried again. */
  async once(request: KeyedRequest, work: () => Promise<unknown>): Promise<unknown> {
    const name = JSON.stringify([request.person, request.key]);
    const inTurn = (): Promise<unknown> => this.answer(request, work);
    const turn = (this.running.get(name) ?? Promise.resolve()).then(inTurn, inTurn);
    this.running.set(name, turn);
    try {
      return await turn;
    } finally {
      if (this.running.get(name) === turn) this.running.delete(name);
    }
  }

  private async answer({ person, key, content, at }: KeyedRequest, work: () => Promise<unknown>): Promise<unknown> {
    const own = { person, request_key: key };
    const digest = digestOf(content);
    const earlier = await inTransaction(this.database, async (store) => {
      await store
        .deleteFrom('requests')
        .where('at', '<', at - KEPT_MS)
        .execute();
      const found = await store
        .selectFrom('requests')
        .select(['digest', 'answer'])
        .where((where) => where.and(own))
        .executeTakeFirst();
      if (!found)
        await store
          .insertInto('requests')
          .values({ ...own, digest, at })
          .execute();
      return found;
    });
    if (earlier && earlier.digest !== digest)
      throw new Refusal('An earlier request with this idempotency key asked for something else, and was carried out.');
    if (earlier?.answer === null)
      throw new Refusal('This request was begun already, and may have been carried out. Read the present state.');
    if (earlier) return JSON.parse(earlier.answer);

    const answer = await work().catch(async (error: unknown) => {
      await this.database
        .deleteFrom('requests')
        .where((where) => where.and(own))
        .execute();
      throw error;
    });
    await this.database
      .updateTable('requests')
      .set({ answer: JSON.stringify(answer) })
      .where((where) => where.and(own))
      .execute();
    return answer;
  }
}
