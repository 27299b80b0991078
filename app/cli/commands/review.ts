import { userInfo } from 'node:os';
import { isGlob } from '../../../catalog/names.ts';
import type { Review } from '../../../catalog/pii/signs.ts';
import { loadConfig } from '../../../config/load.ts';
import { OWNER, type Person } from '../../../cutover/people.ts';
import type { Store } from '../../../store/store.ts';
import { UsageError } from '../../errors.ts';
import { Home } from '../../home.ts';
import { type PiiColumn, piiStateOf } from '../../review-lists.ts';
import { type ReviewRequest, reviewColumns } from '../../reviewing.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { columnsOnServer } from '../server-catalog.ts';
import { columnsMatching, idsMatching, withSurvey } from '../surveying.ts';
import { print, printable } from '../terminal.ts';

type Options = CommonOptions & { reason: string; category?: string };
type Reviews = [string, Review][];

/** Keeps a request within the server's limit on bodies. */
const COLUMNS_PER_REQUEST = 100;

export function reviewPii(verdict: ReviewRequest['verdict'], pattern: string, options: Options): Promise<number> {
  const { reason, category } = options;
  if (reason.trim() === '') throw new UsageError('--reason must not be empty.');
  const request = { verdict, category, reason };
  const show = (reviews: Reviews): number => {
    print(options.json, { reviews: Object.fromEntries(reviews) }, () =>
      reviews.map(([id, review]) => printable(`${id}: ${review.category ?? 'not personal'}`)),
    );
    return 0;
  };
  if (process.env.LAKEPROOF_URL) return reviewOnServer(pattern, request, options).then(show);
  return withSurvey(options, { sample: 'all' }, async ({ config, surveyed, resources: { store } }) => {
    const person = await reviewer(new Home(options.config), store);
    const columns = columnsMatching(pattern, surveyed).map(({ id }) => ({
      id,
      ...piiStateOf(id, surveyed.classification),
    }));
    return show(
      await reviewColumns(chosen(columns, pattern, request), request, person, { config, store, now: Date.now() }),
    );
  });
}

/** A glob confirms the flagged columns alone, unless a category is given. It dismisses the untraced ones too. */
function chosen(columns: PiiColumn[], pattern: string, { verdict, category }: ReviewRequest): PiiColumn[] {
  const found = columns.filter(
    ({ pii, piiDoubt }) => pii || (verdict === 'confirm' ? category : piiDoubt || !isGlob(pattern)),
  );
  if (found.length > 0) return found;
  throw new UsageError(`No flagged column matches ${pattern}. To flag one, confirm it with --category.`);
}

/** Without a token, whoever can write to the home folder has its owner's rights. */
async function reviewer(home: Home, { users }: Store): Promise<Person> {
  const token = process.env.LAKEPROOF_TOKEN;
  if (!token) return { ...OWNER, name: userInfo().username };
  const person = token === home.read('token') ? OWNER : await users.holderOf(token, 'token', Date.now());
  if (!person) throw new UsageError('LAKEPROOF_TOKEN is not the token of any user.');
  return person;
}

/** Reviews the columns of the server's latest catalog, so that the review lands in its store. */
async function reviewOnServer(pattern: string, request: ReviewRequest, options: Options): Promise<Reviews> {
  const client = new ServerClient(options.config, loadConfig(options.config).name);
  const listed = await columnsOnServer(client);
  const catalog = new Map(listed.flatMap((own) => [own, own.partner ?? own]).map((own) => [own.id, own]));
  const matching = idsMatching(pattern, [...catalog.keys()], { views: new Map() });
  const ids = chosen(
    matching.flatMap((id) => catalog.get(id) ?? []),
    pattern,
    request,
  ).map(({ id }) => id);
  const { verdict, ...body } = request;
  const reviews: Reviews = [];
  for (let at = 0; at < ids.length; at += COLUMNS_PER_REQUEST) {
    const columns = ids.slice(at, at + COLUMNS_PER_REQUEST);
    const answer = await client.post(`/catalog/${verdict}`, { ...body, columns });
    reviews.push(...Object.entries(answer.reviews));
  }
  return reviews;
}
