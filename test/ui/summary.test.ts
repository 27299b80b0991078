import { describe, expect, it } from 'vitest';
import { sheetHtml } from '../../app/summary/sheet.ts';
import { estate } from '../support/estate.ts';
import { services } from '../support/marts.ts';
import { browserFor } from './browser.ts';

const pagesOf = async (page, format) =>
  (await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g).length;

describe.skipIf(!services.chromium)('the summary sheet', () => {
  it('fits one page, however many tables, waves, owners and findings there are', async () => {
    const own = await estate(['t']);
    await own.damage('t', 10, 20, 31);
    await own.cycle(0);
    const small = await own.read('/summary');
    const long = (at) => `${at} ${'Wide 漢字 name\n'.repeat(40)}`;
    const many = (length, make) => Array.from({ length }, (_, at) => make(at));
    const counts = { tables: 3000, proved: 1000, clean: 1000, failing: 500, excused: 500, waived: 1000 };
    const errors = { opened: 30000, repaired: 30000, unchecked: 30000, waived: 30000, open: 30000, ageing: 30000 };
    const progress = { ...small.progress, ...counts };
    const { findings } = small;
    const fullest = {
      ...small,
      ...{ name: long(0), progress, outsideWaves: counts, simulated: 'yes', isUnscheduled: true },
      unmet: many(12, long),
      waves: many(200, (at) => ({ ...progress, name: long(at), state: 'approved', hasExceptions: true })),
      leftOut: { excluded: 3000, uncovered: 3000 },
      reports: { total: 3000, ready: 2000 },
      findings: {
        ...findings,
        ...errors,
        faults: 3000,
        ages: findings.ages.map((age) => ({ ...age, open: 30000 })),
        owners: many(200, (at) => ({ ...errors, owner: at ? long(at) : null, oldestDays: 400 })),
        oldest: many(5, (id) => ({
          id,
          table: long(id),
          message: long(id),
          owner: long(id),
          related: 3000,
          days: 400,
        })),
      },
    };
    const page = await (await browserFor('none'))({ baseURL: undefined });
    await page.setContent(sheetHtml(fullest));
    expect([await pagesOf(page, 'A4'), await pagesOf(page, 'Letter')]).toEqual([1, 1]);
    expect(await page.locator('body').innerText()).toMatch(/And 192 more waves.*And 194 more owners.*Unassigned/s);
  });
});
