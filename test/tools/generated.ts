/* Seeded tables of several shapes, whose true duplicates are known because they are made here. */

export class Dice {
  constructor(private state: number) {}

  next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  below = (n) => Math.floor(this.next() * n);
  chance = (p) => this.next() < p;
  pick = (list) => list[this.below(list.length)];
  /** The first items come up far more often, as the commonest surnames do. */
  skewed = (list) => list[Math.floor(this.next() ** 2.5 * list.length)];
  digits = (n) => Array.from({ length: n }, () => this.below(10)).join('');

  word(syllables) {
    const parts = Array.from({ length: syllables }, () => this.pick(ONSETS) + this.pick(VOWELS) + this.pick(CODAS));
    return parts.join('').replace(/^./, (first) => first.toUpperCase());
  }

  words = (count, syllables) => Array.from({ length: count }, () => this.word(syllables));

  typo(text) {
    const at = this.below(text.length - 1);
    const other = /\d/.test(text[at]) ? this.digits(1) : this.pick('abcdefghijklmnopqrstuvwxyz');
    const middle = this.pick([
      text[at + 1],
      other + text[at + 1],
      text[at + 1] + text[at],
      text[at] + other + text[at + 1],
    ]);
    return text.slice(0, at) + middle + text.slice(at + 2);
  }
}

const ONSETS = 'b br c ch d f g h j k l m n p r s st t v w'.split(' ');
const VOWELS = 'a e i o u a e'.split(' ');
const CODAS = ['', '', '', 'n', 'r', 'l', 's'];
const ABBREVIATIONS = { Street: 'St', Road: 'Rd', Avenue: 'Ave.', Limited: 'Ltd', International: 'Intl' };

function places(dice, size) {
  const towns = dice
    .words(20 + size / 200, 3)
    .map((town) => ({ town, state: dice.pick('ABCDEFGH'), zip: dice.digits(4) }));
  const streets = dice.words(100 + size / 20, 2);
  return () => {
    const { town, state, zip } = dice.skewed(towns);
    const street = `${1 + dice.below(150)} ${dice.skewed(streets)} ${dice.pick(['Street', 'Road', 'Avenue'])}`;
    return { street, city: town, zip: zip + dice.below(4), state: `S${state}` };
  };
}

/** Each shape gives a maker of things. A thing may be a relative of the one before, which is the trap. */
export const SHAPES = {
  people(dice, size) {
    const [firsts, lasts, place] = [dice.words(400, 2), dice.words(500 + size / 10, 3), places(dice, size)];
    return (previous) => {
      const home =
        previous && dice.chance(0.3) ? previous : { last_name: dice.skewed(lasts), ...place(), phone: dice.digits(10) };
      const first_name = dice.skewed(firsts);
      const dob = new Date(Date.UTC(1940, 0, 1 + dice.below(25_000))).toISOString().slice(0, 10);
      return {
        ...home,
        first_name,
        dob,
        email: `${first_name}.${home.last_name}${dice.below(99)}@example.org`.toLowerCase(),
      };
    };
  },
  companies(dice, size) {
    const [names, place] = [dice.words(size, 3), places(dice, size)];
    const trades = 'Foods Motors Logistics International Systems Holdings Partners Energy'.split(' ');
    return (previous) => ({
      ...(previous && dice.chance(0.2) ? previous : place()),
      name: `${dice.pick(names)} ${dice.pick(trades)} ${dice.pick(['Limited', 'Inc', 'GmbH'])}`,
      phone: dice.digits(10),
    });
  },
  products(dice, size) {
    const [brands, kinds, lines] = [dice.words(40, 2), dice.words(25, 3), dice.words(size, 3)];
    return (previous) => {
      const [brand, line, category] =
        previous && dice.chance(0.4)
          ? previous.title.split(' ')
          : [dice.skewed(brands), dice.pick(lines), dice.pick(kinds)];
      const title = `${brand} ${line} ${category} ${5 * (1 + dice.below(200))}ml ${dice.pick(['red', 'blue', 'black'])}`;
      return { title, brand, category, price: `${5 + dice.below(200)}.99` };
    };
  },
  addresses(dice, size) {
    const place = places(dice, size);
    return (previous) =>
      previous && dice.chance(0.3) ? { ...previous, street: previous.street.replace(/\d+/, (n) => +n + 2) } : place();
  },
  numbered: () => (_, n) => ({ name: `Customer ${n}`, email: `user${n}@example.org`, phone: `555${100_000 + n}` }),
};

/** Typing errors, gaps, abbreviations, capitals and swapped fields. */
export function corrupted(dice, thing, columns, errors = 1 + dice.below(Math.ceil(columns.length / 3))) {
  const copy = { ...thing };
  for (let error = 0; error < errors; error++) {
    const column = dice.pick(columns);
    const [value, roll] = [copy[column], dice.next()];
    if (value === null) continue;
    if (roll < 0.15 && columns.length > 3) copy[column] = null;
    else if (roll < 0.35) copy[column] = value.replace(/\w+/g, (word) => ABBREVIATIONS[word] ?? word).toUpperCase();
    else if (roll < 0.42 && copy.first_name) [copy.first_name, copy.last_name] = [copy.last_name, copy.first_name];
    else if (/[a-z]{4}/i.test(value)) copy[column] = value.replace(/[a-z]{4,}/i, (word) => dice.typo(word));
    else if (value.length > 4) copy[column] = dice.typo(value);
  }
  return copy;
}

/** Things that differ in the columns. Ids read `thing-copy`. */
export function* things(shape, size, dice, only?) {
  const make = SHAPES[shape](dice, size);
  const seen = new Set();
  for (let n = 0, previous = null; n < size; ) {
    previous = make(previous, n);
    const thing = only ? Object.fromEntries(only.map((column) => [column, previous[column]])) : previous;
    const key = Object.values(thing).join();
    if (!seen.has(key)) yield { n: n++, thing, columns: Object.keys(thing) };
    seen.add(key);
  }
}

export const csvOf = (rows) =>
  [Object.keys(rows[0]), ...rows.map((row) => Object.keys(rows[0]).map((column) => row[column]))]
    .map((cells) => `${cells.join(',')}\n`)
    .join('');

/** `share` of the things have one to three further rows. */
export function withDuplicates(shape, size, share, only?) {
  const dice = new Dice(size);
  return [...things(shape, size, dice, only)].flatMap(({ n, thing, columns }) =>
    Array.from({ length: dice.chance(share) ? 2 + Math.floor(dice.next() ** 3 * 3) : 1 }, (_, copy) => ({
      id: `${n}-${copy}`,
      ...(copy === 0 ? thing : corrupted(dice, thing, columns)),
    })),
  );
}

/** `share` of the things are in both tables, and the others in one. */
export function twoTables(shape, size, share, only?) {
  const dice = new Dice(size);
  const [source, target] = [[], []];
  for (const { n, thing, columns } of things(shape, size, dice, only)) {
    const [isShared, isSource] = [dice.chance(share), dice.chance(0.5)];
    if (isShared || isSource) source.push({ id: `${n}-0`, ...thing });
    if (isShared || !isSource) target.push({ id: `${n}-1`, ...corrupted(dice, thing, columns) });
  }
  return { source, target: target.reverse() };
}

const pairsIn = (group) => group.flatMap((a, at) => group.slice(at + 1).map((b) => [a, b]));

/** Scores the groups or pairs that a command printed against all the ids, of which `thingOf` tells the truth. */
export function accuracy({ groups, pairs }, ids, thingOf = (id) => id.split('-')[0]) {
  const found = groups ? groups.flatMap(pairsIn) : pairs.map(({ source, target }) => [source, target]);
  const sizes = new Map();
  for (const id of ids) sizes.set(thingOf(id), (sizes.get(thingOf(id)) ?? 0) + 1);
  const expected = [...sizes.values()].reduce((sum, size) => sum + (size * (size - 1)) / 2, 0);
  const right = found.filter(([a, b]) => thingOf(a) === thingOf(b)).length;
  return { expected, right, wrong: found.length - right, f1: (2 * right) / (found.length + expected || 1) };
}
