/*
 * Each rule of the gate that the model can reach, and how to switch it off. Rules that back each other up go together.
 * A line gives the rule, the themes of the histories to try, a seed that is known to expose it, and the edits.
 */
const off = (rule, themes, seed, ...edits) => ({ rule, themes: themes.split(' '), seed, edits });
const editsOf = (file) => (piece, replacement) => [file, piece, replacement];

const [proof, ledger, days, streak, span, gate, decision, waivers, changes, seats] = [
  ...['proof', 'ledger', 'days', 'streak', 'span', 'gate', 'decision', 'waivers', 'config-changes', 'approvals'],
].map((name) => editsOf(`cutover/${name}.ts`));
const [scope, identity, selection] = ['scope', 'identity', 'selection'].map((name) => editsOf(`catalog/${name}.ts`));
const store = (name, piece, replacement) => [`store/${name}.ts`, piece, replacement];

const ANY_LATEST = ledger('standing.latestIsClean && !doubt', '!doubt');
const ANY_STREAK = gate('have < need ?', 'false ?');
const NO_RESTART = streak('lastFullAt: undefined } : fresh;', 'lastFullAt: undefined } : paused(before);');
const NO_DIGEST = [
  store('gate-status', 'digest !== undefined && digest !== (wave', 'false && digest !== (wave'),
  store('gate-status', '!lapsed && digest === decision.digest', '!lapsed'),
];

export const MUTATIONS = [
  // What a proof must show
  off(
    'a difference in the latest cycle blocks',
    'running',
    1,
    ANY_LATEST,
    NO_RESTART,
    proof("latest !== 'different' ||", 'true ||'),
  ),
  off('an expired waiver blocks', 'waivedThenIdle shortStreak', 7, proof('(waivedUntil ?? today) >= today', 'true')),
  off('an unverified table blocks', 'lostTables', 1, ANY_LATEST, proof("latest !== 'unverified'", 'true')),
  off(
    'a depth must be accepted',
    'depth',
    1,
    ANY_LATEST,
    proof('!isTooShallow(standing)', 'true'),
    streak('paused(kept), waivedUntil', 'paused(before), waivedUntil'),
  ),
  off('an old business date blocks', 'businessDates', 2, proof('(asOf ?? today) >= oldestDate', 'true')),
  off(
    'a latest cycle from the future blocks',
    'clocks',
    12,
    proof('(latestAt ?? now) <= now + CLOCK_SLACK_MS', 'true'),
  ),
  off('clean_cycles', 'incidents', 1, ANY_STREAK, proof('standing.cleanCycles >= cleanCycles', 'true')),
  off('min_days', 'incidents', 4, ANY_STREAK, proof('cleanDays >= minDays', 'true')),
  off('span', 'monthEnd', 1, proof('streakSpans(span, standing, maxAgeMs)', 'true')),
  off('a full read must be recent', 'pauses', 1, proof('!latestIsClean || now', 'true || now')),

  // The ledger's accounts
  off(
    'an excuse holds only while the entry is no worse',
    'excuses outages',
    1,
    ledger('!isWorse(trouble, excuse.saw)', 'true'),
  ),
  off('an excuse frees an entry', 'lostTables', 1, ledger('if (excuse && (', 'if (false && (')),
  off('an exclude frees a table', 'families', 4, ledger('if (entry?.exclusion) {', 'if (false) {')),
  off(
    'an exclude must be accepted',
    'families',
    2,
    ledger('entry.exclusion.isAgreed || facts.isConfigAgreed', 'true'),
    gate('loosened.length === 0', 'true'),
  ),
  off('a child is read through its parent', 'families', 1, ledger('if (entry?.partOf)', 'if (false)')),
  off('a proof rests on the latest cycle', 'entries', 1, ledger('facts.compared.has(id) ?', 'true ?')),
  off(
    'what is not compared is unproved',
    'entries',
    1,
    ledger("{ state: 'unproved', why: NOT_COMPARED[kind] }", "{ state: 'covered' }"),
  ),
  off(
    'a place that was not listed blocks',
    'silentMart',
    1,
    ledger("kind !== 'table' && listing !== 'listed'", 'false'),
  ),
  off('only a mart that is cut over may be silent', 'silentMart', 1, ledger('retired.has(source.connection)', 'true')),
  off('full_coverage', 'coverage', 2, ledger('!known.has(id)', 'false')),
  off('something must be clean', 'lostTables outages', 1, gate('restsOnSomething !== false', 'true'), ANY_STREAK),

  // Days and streaks
  off(
    'a day counts once',
    'incidents',
    8,
    days('day <= lastCleanDay || ', ''),
    days('day <= calendarDay(last.at, zone)', 'false'),
  ),
  off('a day must be new in the earlier zone', 'zones longStreak', 10, days('other < day ? other : day', 'day')),
  off('a day must be new in the later zone', 'zones longStreak', 2, days('day <= calendarDay(last.at, zone)', 'false')),
  off('a day needs a new business date', 'businessDates longStreak', 4, days('asOf > last.asOf;', 'true;')),
  off('a long gap spans nothing', 'longPause monthEnd shortStreak', 7, days('gaps: isAfterGap ?', 'gaps: false ?')),
  off(
    'the business date must reach the spanned day',
    'longPause monthEnd businessDates shortStreak',
    6,
    span('asOf >= dayToSpan(span, first)', 'true'),
  ),
  off('a difference restarts the streak', 'incidents', 2, NO_RESTART),
  off(
    'other rules restart the streak',
    'filters',
    2,
    streak('before?.rules === seen.rules ? before : fresh', 'before ?? fresh'),
  ),
  off('a shallow cycle does not count', 'depth', 1, streak("verdict !== 'equal' && !seen.depthAccepted", 'false')),
  off('a quiet day does not count', 'businessDates longStreak', 10, streak('if (seen.quiet) return clean;', '')),
  off('a cycle that reuses is no full read', 'pauses', 1, streak('seen.full ? seen.at : kept.lastFullAt', 'seen.at')),
  off('a misdated cycle earns no day', 'clocks', 8, streak('if (seen.misdated) return grown;', '')),
  off(
    'a clock that was ahead is set aside',
    'clocks',
    1,
    streak('at > (history.at(-1)?.at ?? at) + CLOCK_SLACK_MS', 'false'),
  ),
  off('an incident is one night', 'twoBadNights', 4, streak('day !== first.day', 'false')),
  off(
    'a new table’s first cycle can be misdated too',
    'newTableUnderOldClock',
    4,
    store('observing', ': isBackdated)', ': false)'),
  ),

  // Scope and identity
  off(
    'the ledger keeps what has dropped out',
    'entries',
    3,
    store(
      'ledger',
      '.map((entry) => ({ ...entry, isCutOver',
      '.filter((entry) => !entry.isLost).map((entry) => ({ ...entry, isCutOver',
    ),
    scope('enter(revise(entry));', 'enter({ ...revise(entry), isLost: true });'),
  ),
  off('a silent connection enters', 'silentMart', 6, scope('!harvest && isMart(connection, entries)', 'false')),
  off(
    'the tables behind a lost pattern enter',
    'silentMart',
    1,
    scope("if (!pattern || listing === 'listed') continue;", 'continue;'),
  ),
  off(
    'a table takes the place of its own name',
    'waivedThenCorrected silentMart',
    38,
    scope("if (kind !== 'table') scope.set", 'if (!kind) scope.set'),
  ),
  off(
    'a place is settled only by being listed',
    'silentMart',
    1,
    scope("isListed(entry) ? 'listed'", "true ? 'listed'"),
  ),
  off(
    'an exclusion lasts only if it was agreed',
    'excludedThenDropped shortStreak',
    1,
    store('ledger', 'exclusion && isConfigAgreed ?', 'exclusion ?'),
  ),
  off('a view is compared in its table’s place', 'views', 1, selection('|| wasCompared(table)', '')),
  off(
    'the children of an excluded parent are compared',
    'families',
    3,
    selection('.findLast((id) => read.has(id))', '.at(-1)'),
  ),
  off(
    'an id follows the target, not the place in the file',
    'targets waves',
    5,
    identity('isLike(pair, candidate, named)', 'true'),
  ),
  off('an entry that is cut over is never replaced', 'targets waves', 5, identity('=> !entry.isCutOver && ', '=> ')),
  off(
    'a child that has left its parent is no longer covered',
    'childForAWhile shortStreak',
    2,
    scope('if (!child) return partOf;', 'if (!child || partOf) return partOf;'),
  ),

  // Waivers and excuses
  off(
    'a waiver is bound to the differences seen',
    'waivers shortStreak',
    1,
    waivers('return waiver.fingerprints.includes(error.fingerprint);', 'return isWithinCeiling(waiver, error);'),
  ),
  off(
    'only a part of those differences is covered',
    'waivers shortStreak',
    1,
    waivers('return copies > 0;', 'return true;'),
  ),
  off('a ceiling bounds the rows', 'ceilings shortStreak', 1, waivers('rows > (maxRows ?? Infinity)', 'false')),
  off(
    'a ceiling on rows gets an amount',
    'ceilings shortStreak',
    10,
    store('waivers', 'maxAmount ?? amountInProportion(measure, maxRows ?? rows)', 'maxAmount'),
  ),
  off('a waiver covers one finding', 'ceilings shortStreak', 2, waivers('identity === error.identity && ', '')),
  off(
    'a waiver ends with its target',
    'waivedThenCorrected shortStreak',
    11,
    waivers(' && when.cycle <= lastCycle', ''),
  ),
  off(
    'a revoked waiver counts for nothing',
    'waivers shortStreak',
    2,
    store('waivers', 'accepted && !revoked', 'accepted'),
  ),
  off(
    'an excuse lapses at a difference',
    'excusedThenDamaged longStreak',
    2,
    store('observing', 'excuses.has(own)', 'false'),
  ),
  off(
    'an excuse ends with its target',
    'excusedThenCorrected longStreak',
    1,
    store('ledger', "await lapseExcuse(store, migration, id, 'its target was replaced', at);", ''),
  ),

  // Running cycles
  off(
    'a running cycle’s difference blocks',
    'running shortStreak',
    5,
    store('facts', 'difference && !isWaived(id, JSON.parse(difference))', 'false'),
  ),
  off('rows that it waits for block', 'running shortStreak', 6, store('facts', 'verdict === null && doubted', 'false')),
  off(
    'its unverified result blocks',
    'running lostTables shortStreak',
    7,
    store('facts', "|| verdict === 'unverified' || isShallow || restarts", ''),
  ),

  // Waves
  off(
    'a wave answers for its tables',
    'running waves shortStreak',
    3,
    decision(': remaining.filter(belongs);', ": remaining.filter((own) => belongs(own) && own.state !== 'unproved');"),
  ),
  off(
    'a place that might hold a wave’s tables belongs to it',
    'waves silentMart shortStreak',
    1,
    ledger('mayOverlap(glob, own)', 'false'),
    gate('listing(unmatched,', 'listing([],'),
  ),
  off('a glob that matches nothing blocks its wave', 'waves shortStreak', 5, gate('listing(unmatched,', 'listing([],')),
  off(
    'the last wave answers for the rest',
    'waves coverage approvals shortStreak',
    14,
    decision('isLast ? remaining : remaining.filter(belongs)', 'remaining.filter(belongs)'),
  ),

  // The config
  off('the config must load', 'edits shortStreak', 1, gate('configProblem !== undefined &&', 'false &&')),
  off('the config must be the one that ran', 'entries shortStreak', 1, gate('!evidence.configChanged', 'true')),
  off(
    'a new filter loosens',
    'filters shortStreak',
    1,
    changes('AMOUNTS.includes(name)) return true;', 'AMOUNTS.includes(name)) return false;'),
  ),
  off(
    'an entry less loosens',
    'entries shortStreak',
    1,
    changes('source: (_, after) => after === undefined', 'source: never'),
  ),
  off(
    'another order loosens',
    'entries shortStreak',
    1,
    changes('return isReordered(before, after);', 'return false;'),
  ),
  off(
    'an easier gate loosens',
    'edits longStreak',
    3,
    changes('(GATE_KEYS[second] ?? whenAltered)(before, after)', 'false'),
  ),
  off(
    'a second edit does not hide a looser one',
    'edits shortStreak',
    3,
    store('config-versions', 'latestRow(store, migration, true));', 'latestRow(store, migration));'),
  ),

  // Approvals
  off('it takes enough leads', 'approvals shortStreak', 1, seats('approvals - people.length - unsigned.length', '0')),
  off('each group signs', 'approvals shortStreak', 10, seats('!approver.groups.includes(group) || ', '')),
  off('an approval lapses with the evidence', 'approvals zones shortStreak', 1, ...NO_DIGEST),
  off(
    'lapsing is final',
    'approvals incidents shortStreak',
    7,
    store('gate-status', '!lapsed && digest === decision.digest', 'true'),
  ),
  off(
    'an approval lapses at a difference',
    'approvals incidents shortStreak',
    7,
    ...NO_DIGEST,
    store('observing', 'differing.some((id) => restingOn(id)(approval))', 'false'),
  ),
  off(
    'an approval lapses when its signer is removed',
    'people shortStreak',
    10,
    store('users', 'person === name', 'false'),
  ),
  off(
    'a rejection ends approvals',
    'people shortStreak',
    3,
    store('voting', 'wave === undefined || (own.wave ?? wave) === wave', 'false'),
  ),
  off(
    'rejecting the whole ends those of waves',
    'people waves shortStreak',
    8,
    store('voting', 'wave === undefined || (own.wave ?? wave) === wave', '(own.wave ?? wave) === wave'),
  ),
];
