import type { ReviewList } from '../review-lists.ts';
import type { ListedColumn } from '../views/catalog.ts';
import type { ServerClient } from './client.ts';

const PAGE = 1000;

/** The columns of the server's latest catalog, from all pages. */
export async function columnsOnServer(client: ServerClient, only?: ReviewList): Promise<ListedColumn[]> {
  const columns: ListedColumn[] = [];
  for (let offset = 0, total = 1; offset < total; offset += PAGE) {
    const page = await client.get('/catalog', { limit: PAGE, offset, ...(only && { only }) });
    columns.push(...page.items);
    total = page.total;
  }
  return columns;
}
