import { z } from 'zod';
import { summaryOf } from '../summary/document.ts';
import { sheet, sheetHtml } from '../summary/sheet.ts';
import { SHEET_STYLE } from '../summary/style.ts';
import { named } from './inputs.ts';
import { route } from './route.ts';

const text = z.string();
const number = z.number();

const progress = z.object({
  ...{ tables: number, proved: number, clean: number, failing: number, excused: number, waived: number },
  state: z.enum(['approved', 'ready', 'blocked']),
  approvedOn: text.optional(),
  earliestCutover: text.optional().describe('If every cycle from now on is clean. Absent where no date can be told'),
});

const errors = z.object({
  ...{ opened: number, repaired: number, unchecked: number, waived: number, open: number, ageing: number },
  oldestDays: number.optional(),
});

const summary = z.object({
  name: text,
  today: text,
  since: text.describe('The day on which the week began'),
  progress,
  noForecast: text.optional(),
  waves: z.array(progress.extend({ name: text })),
  reports: z.object({ total: number, ready: number }),
  findings: errors.extend({
    ages: z.array(z.object({ fromDays: number, open: number })),
    owners: z.array(errors.extend({ owner: text.nullable() })),
    faults: number.describe('The open errors, with each group counted once'),
    oldest: z.array(z.object({ id: number, table: text, message: text, owner: text.optional(), days: number })),
  }),
});

export const summaryRoutes = {
  getSummary: route({
    method: 'GET',
    url: '/migrations/:name/summary',
    role: 'viewer',
    schema: {
      summary: 'Progress by wave, the week’s findings with their owners, and the forecast date',
      params: named,
      response: { 200: summary },
    },
    handler: ({ service, params }) => service.read(params.name, summaryOf),
  }),
  getSummarySheet: route({
    method: 'GET',
    url: '/migrations/:name/summary/sheet',
    role: 'viewer',
    schema: {
      summary: 'The summary as one printable sheet: its HTML and style for a page, and the whole as a file',
      params: named,
      response: { 200: z.object({ markup: text, style: text, file: z.object({ name: text, content: text }) }) },
    },
    async handler({ service, params }) {
      const own = await service.read(params.name, summaryOf);
      return {
        markup: sheet(own, (id) => `/migrations/${encodeURIComponent(own.name)}/findings/${id}`).text,
        style: SHEET_STYLE,
        file: { name: `${own.name}-summary-${own.today}.html`, content: sheetHtml(own) },
      };
    },
  }),
};
