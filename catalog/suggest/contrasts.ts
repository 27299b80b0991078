import { isAmong, stemsOf } from './resemblance.ts';

/** In each line, the words on one side of a bar exclude those on any other. */
const CONTRASTS = `
  first | middle | last
  created | updated | deleted
  start begin from since sender origin | end to until receiver recipient destination
  min lo low lowest | max hi high highest
  debit | credit
  payable ap | receivable ar
  gross | net
  billing bill | shipping ship
  latitude lat | longitude lon lng
  north | south | east | west
  buy | sell
  phone | fax
  eur | usd | gbp | chf | jpy | cad | aud
  kg | lb | gram | oz
  km | mile | meter | cm | mm | inch
  nanosecond ns | microsecond | millisecond ms | second sec | minute | hour`
  .trim()
  .split('\n')
  .map((line) => line.split('|').map(stemsOf));

const isNumber = (word: string): boolean => /^\d+$/.test(word);

/** Whether the names say different things, as `amount_eur` and `amount_usd`, or `sales_2023` and `sales_2024`, do. */
export function areContrary(mart: string, lake: string): boolean {
  const [a, b] = [stemsOf(mart), stemsOf(lake)];
  const onlyA = a.filter((word) => !isAmong(word, b));
  const onlyB = b.filter((word) => !isAmong(word, a));
  const negates = (some: string[], others: string[]): boolean =>
    some.some((word) => word === 'not' || others.includes(/^(?:in|un|non|dis)(.+)/.exec(word)?.[1] ?? ''));
  if (negates(onlyA, onlyB) || negates(onlyB, onlyA)) return true;

  // Where no word is shared, a number is a mere code, unless it is a year.
  const isCounted = onlyA.length < a.length || /[\W_](19|20)\d\d$/.test(mart);
  if (isCounted && onlyA.some(isNumber) && onlyB.some(isNumber)) return true;

  return CONTRASTS.some((poles) => {
    const [own, other] = [a, b].map((stems) => poles.filter((pole) => pole.some((word) => stems.includes(word))));
    return Boolean(own?.length && other?.length && !own.some((pole) => other.includes(pole)));
  });
}
