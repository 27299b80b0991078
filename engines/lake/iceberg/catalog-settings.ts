import type { z } from 'zod';
import { subsection, webAddress, word } from '../../settings.ts';

export const catalogSettings = subsection({
  url: webAddress,
  warehouse: word.optional(),
  namespace: word.optional(),
  token: word.optional(),
  client_id: word.optional(),
  client_secret: word.optional(),
  scope: word.optional(),
  token_url: webAddress.optional(),
});

export type CatalogSettings = z.output<typeof catalogSettings>;
