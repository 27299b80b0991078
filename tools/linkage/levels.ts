import type { Similarity } from '../../catalog/linkage.ts';
import type { Workbench } from '../workbench.ts';
import type { Field, Records } from './records.ts';

/** How two values agree, from worst to best. */
export const LEVEL = {
  missing: 0,
  different: 1,
  /** Alike, but with a word or a number that nothing explains. */
  similar: 2,
  /** One edit apart, but both look meant: Mark and Mary, or two dates. */
  variant: 3,
  /** One has all the words of the other and more, or only their legal forms differ. */
  contained: 4,
  /** The same words, but for their order, abbreviations and typing errors. Or, for a measure, near enough. */
  close: 5,
  /** It stands in another column of the other row. */
  swapped: 6,
  typo: 7,
  exact: 8,
} as const;

/* Legal forms, titles and articles come and go without changing who is meant. */
const LEGAL_FORMS = 'inc incorporated ltd limited llc llp plc corp corporation co company gmbh ag sa sarl srl bv pty';
const FILLERS = `${LEGAL_FORMS} the and of mr mrs ms dr`;
const MOST_WORDS = 24;
const LONGEST_KEY = 120;
/** Fewer digits among words are a house number or a size, which are seldom mistyped and often differ. */
const SHORTEST_CODE = 5;
const EARTH_RADIUS = 6_371_009;

/** A word that several rows hold is no typing error, unless its look-alike is far more common. */
const MACROS = `
  CREATE OR REPLACE MACRO link_meant(a, b) AS least(a, b) >= 3 AND least(a, b) * 20 >= greatest(a, b);
  CREATE OR REPLACE MACRO link_shortens(a, b) AS length(a) + 2 <= length(b) AND b LIKE regexp_replace(a, '(.)', '\\1%', 'g');
  CREATE OR REPLACE MACRO link_explains(a, b) AS CASE
    WHEN a.word < 'a' OR b.word < 'a' THEN false
    WHEN left(a.word, 1) = left(b.word, 1) AND (link_shortens(a.word, b.word) OR link_shortens(b.word, a.word)) THEN true
    WHEN link_meant(a.holders, b.holders) OR abs(strlen(a.word) - strlen(b.word)) > 2 THEN false
    ELSE damerau_levenshtein(a.word, b.word) <= least(2, (greatest(strlen(a.word), strlen(b.word)) + 1) // 4) END;
  CREATE OR REPLACE MACRO link_unexplained(own, others) AS
    len(list_filter(own, lambda w: len(list_filter(others, lambda v: link_explains(w, v))) = 0))`;

/** A field's values with their words, and how many rows hold each word. */
function spelledValues({ at }: Field): string {
  const fillers = FILLERS.split(' ').map((word) => `'${word}'`);
  return `WITH split AS (
      SELECT h, holders, unnest(list_distinct(CASE WHEN len(meaning) > 0 THEN meaning ELSE words END)) AS word FROM (
        SELECT h, holders, string_split(text, ' ')[:${MOST_WORDS}] AS words,
          list_filter(words, lambda w: w NOT IN (${fillers})) AS meaning FROM link_values${at}))
    SELECT h, holders, left(key, ${LONGEST_KEY}) AS key, regexp_replace(key, '[^0-9]+', '', 'g') AS digits, words, counts,
      left(nullif(regexp_extract(text, ' (${LEGAL_FORMS.replaceAll(' ', '|')})$', 1), ''), 1) AS form
    FROM link_values${at} JOIN (
      SELECT h, string_agg(left(word, ${LONGEST_KEY}), ' ') AS words, string_agg(total::VARCHAR, ' ') AS counts
      FROM split JOIN (SELECT word, sum(holders) AS total FROM split GROUP BY word) USING (word) GROUP BY h) USING (h)`;
}

/** Gives `ha`, `hb` and `level` for unequal texts. Each step is skipped for the pairs that the one before has settled. */
function textLevels(similarity: Similarity): string {
  const byEdits = similarity !== 'cosine';
  const byWords = similarity !== 'edit';
  const rest = (own: string, other: string): string => `CASE WHEN is_promising THEN list_filter(
    list_transform(${own}_words, lambda w, i: {word: w, holders: split_part(${own}_counts, ' ', i)::INTEGER}),
    lambda w: NOT list_contains(${other}_words, w.word)) END AS ${own}_rest`;
  const rarest = (side: string): string => `list_min(list_transform(${side}_rest, lambda w: w.holders))`;
  const unexplained = (own: string, other: string): string =>
    `${byEdits ? `link_unexplained(${own}_rest, ${other}_rest)` : `len(${own}_rest)`} AS ${own}_left`;
  const values = ['a', 'b'].flatMap((side) => [
    `${side}.key AS ${side}_key, ${side}.digits AS ${side}_digits, ${side}.counts AS ${side}_counts`,
    `string_split(${side}.words, ' ') AS ${side}_words`,
  ]);
  return `WITH joined AS (
      SELECT ha, hb, ${values}, greatest(strlen(a.key), strlen(b.key)) AS longest, least(strlen(a.key), strlen(b.key)) AS shortest,
        jaro_winkler_similarity(a.key, b.key) AS likeness, a.form <> b.form AS forms_differ
      FROM link_unequal JOIN link_spelled a ON a.h = ha JOIN link_spelled b ON b.h = hb),
    screened AS (
      SELECT *, a_digits <> b_digits AND a_digits <> '' AND b_digits <> '' AS numbers_differ,
        CASE WHEN ${byEdits} AND (likeness >= 0.6 OR longest <= 4) THEN levenshtein(a_key, b_key) ELSE longest END AS steps,
        list_has_any(a_words, b_words) OR (a_key <> a_digits
          AND (likeness >= 0.75 OR steps <= 2 OR (shortest <= 4 AND left(a_key, 1) = left(b_key, 1)))) AS is_promising
      FROM joined),
    parted AS (
      SELECT *, CASE WHEN ${byEdits} AND steps BETWEEN 2 AND 4 AND (is_promising OR steps = 2) THEN damerau_levenshtein(a_key, b_key)
        ELSE steps END AS edits, ${rest('a', 'b')}, ${rest('b', 'a')} FROM screened),
    explained AS (
      SELECT *, ${unexplained('a', 'b')}, ${unexplained('b', 'a')},
        numbers_differ OR (len(a_rest) > 0 AND len(b_rest) > 0 AND link_meant(${rarest('a')}, ${rarest('b')})) AS are_meant
      FROM parted)
    SELECT ha, hb, CASE
      WHEN edits <= 1 AND numbers_differ AND a_key <> a_digits AND strlen(a_digits) < ${SHORTEST_CODE} THEN ${LEVEL.similar}
      WHEN edits <= 1 AND longest >= 2 THEN CASE WHEN are_meant OR longest = 2 THEN ${LEVEL.variant} ELSE ${LEVEL.typo} END
      WHEN a_left + b_left = 0 AND (${byWords} OR edits * 2 <= longest)
        THEN CASE WHEN forms_differ THEN ${LEVEL.contained} ELSE ${LEVEL.close} END
      WHEN edits = 2 AND longest >= 7 AND NOT are_meant AND len(a_words) <> len(b_words) AND a_left * b_left > 0 THEN ${LEVEL.close}
      WHEN a_key = a_digits AND shortest >= 7 AND (suffix(a_key, b_key) OR suffix(b_key, a_key)) THEN ${LEVEL.close}
      WHEN ${byWords} AND a_left * b_left = 0 THEN ${LEVEL.contained}
      WHEN edits <= 0.3 * longest OR (${byEdits} AND likeness >= 0.88 AND NOT numbers_differ) THEN ${LEVEL.similar}
      WHEN ${byWords} AND (len(a_words) - a_left) * (len(b_words) - b_left) >= 0.36 * len(a_words) * len(b_words)
        THEN ${LEVEL.similar}
      ELSE ${LEVEL.different} END::TINYINT AS level FROM explained`;
}

function measureLevels({ at, within }: Field): string {
  const angle = (side: string, part: number): string => `radians(split_part(${side}.text, ';', ${part})::DOUBLE)`;
  const latitudeA = angle('a', 1);
  const longitudeA = angle('a', 2);
  const latitudeB = angle('b', 1);
  const longitudeB = angle('b', 2);
  const haversine = `sin((${latitudeA} - ${latitudeB}) / 2) ** 2
    + cos(${latitudeA}) * cos(${latitudeB}) * sin((${longitudeA} - ${longitudeB}) / 2) ** 2`;
  const distance =
    within?.kind === 'place'
      ? `${2 * EARTH_RADIUS} * asin(sqrt(least(1, greatest(0, ${haversine}))))`
      : 'abs(a.text::DOUBLE - b.text::DOUBLE)';
  // The margin keeps 1.1 within 0.1 of 1.0, which binary fractions would not.
  return `SELECT ha, hb, CASE WHEN ${distance} <= ${(within?.amount ?? 0) * (1 + 1e-9)} THEN ${LEVEL.close}
      ELSE ${LEVEL.different} END::TINYINT AS level
    FROM link_unequal JOIN link_values${at} a ON a.h = ha JOIN link_values${at} b ON b.h = hb`;
}

/** Adds a field's columns to `link_pairs`. Each distinct pair of values is judged once. */
async function compareField(
  bench: Workbench,
  { fields }: Records,
  field: Field,
  similarity: Similarity,
): Promise<void> {
  const { at, slots, within } = field;
  const others = within ? [] : fields.flatMap((other) => (other === field || other.within ? [] : other.slots));
  const moves = others.map((slot) => `(ha = b.${slot} AND ha IS DISTINCT FROM a.${slot})`);
  const combinations = slots.flatMap((first) =>
    slots.map(
      (second) => `SELECT p.*, a.${first} AS ha, b.${second} AS hb,
        ${moves.join(' OR ') || 'false'} AS is_swapped
        FROM link_pairs p JOIN link_profiles a ON a.n = x JOIN link_profiles b ON b.n = y`,
    ),
  );
  await bench.create('link_pairs', combinations.join(' UNION ALL '));
  await bench.create('link_unequal', 'SELECT DISTINCT ha, hb FROM link_pairs WHERE ha <> hb');
  if (!within) await bench.create('link_spelled', spelledValues(field));
  const levels = within ? measureLevels(field) : textLevels(similarity);
  await bench.create('link_unequal', levels);
  await bench.create(
    'link_pairs',
    `SELECT p.* EXCLUDE (ha, hb, is_swapped), CASE
        WHEN p.ha = p.hb THEN ${LEVEL.exact}
        WHEN is_swapped AND coalesce(level, 0) < ${LEVEL.close} THEN ${LEVEL.swapped}
        WHEN p.ha IS NULL OR p.hb IS NULL THEN ${LEVEL.missing}
        ELSE coalesce(level, ${LEVEL.different}) END::TINYINT AS l${at},
      greatest(a.holders, b.holders) AS k${at}
     FROM link_pairs p LEFT JOIN (FROM link_unequal WHERE level > ${LEVEL.different}) u ON u.ha = p.ha AND u.hb = p.hb
     LEFT JOIN link_values${at} a ON a.h = p.ha LEFT JOIN link_values${at} b ON b.h = p.hb
     ${slots.length > 1 ? `QUALIFY row_number() OVER (PARTITION BY x, y, is_random ORDER BY l${at} DESC, k${at}) = 1` : ''}`,
  );
  await bench.drop('link_unequal', 'link_spelled', `link_values${at}`);
}

/** Gives each row of `link_pairs`, for each field, its level `l0` and the holders `k0` of its commoner value. */
export async function comparePairs(bench: Workbench, records: Records, similarity: Similarity): Promise<void> {
  await bench.run(MACROS);
  for (const field of records.fields) await compareField(bench, records, field, similarity);
}
