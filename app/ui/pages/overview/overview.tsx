import { CircleCheck, Clock, Lightbulb, Lock, type LucideIcon, OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count, plural, someOf } from '../../../../cutover/wording.ts';
import type { Overview } from '../../../views/overview.ts';
import { useApi } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { dayText, momentText, shortDayText, withProviso } from '../../format.ts';
import { TablesAtWork } from '../../parts/at-work.tsx';
import { GateBadge, type Tone } from '../../parts/badge.tsx';
import { Card, Facts, Onward } from '../../parts/card.tsx';
import { HeatMap } from '../../parts/heat-map.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { withQuery } from '../../paths.ts';
import { Checklist } from './checklist.tsx';
import { Consumers } from './consumers.tsx';
import { BurnDown, Coverage, News } from './panels.tsx';

const TABLES_SHOWN = 12;

export function OverviewPage(): ReactNode {
  const { base } = useMigration();
  const overview = useApi('/migrations/:name/overview');
  const tables = useApi('/migrations/:name/tables', { limit: TABLES_SHOWN });
  return (
    <Loaded query={overview}>
      {(view) => (
        <>
          <Answer {...view} />
          <TablesAtWork />
          <div className="columns lead">
            <Card title="The gate" note="Cutover can be approved once every rule is met.">
              <Checklist rules={view.checklist} />
              <Hints {...view} />
            </Card>
            <div className="stack">
              <News {...view} />
              <Waves {...view} />
              <BurnDown {...view} />
            </div>
          </div>
          <Card
            title="Tables by day"
            note={gapsText(view) ?? 'Those that need attention come first.'}
            actions={<Onward href={`${base}/tables`}>All tables</Onward>}
          >
            <Loaded query={tables}>{(page) => (page.total > 0 ? <HeatMap page={page} /> : <NoCycle />)}</Loaded>
          </Card>
          <div className="columns">
            <Coverage {...view} />
            <Consumers {...view} />
          </div>
        </>
      )}
    </Loaded>
  );
}

export function NoCycle(): ReactNode {
  return <Empty title="No cycle has been recorded yet">This fills in by itself when the first one ends.</Empty>;
}

function gapsText({ status: { gaps } }: Overview): string | undefined {
  const missed = gaps.reduce((sum, gap) => sum + gap.missed, 0);
  const ends = gaps.toReversed().map(({ until }) => momentText(until));
  return missed > 0 ? `${plural(missed, 'scheduled cycle')} did not run, before ${someOf(ends, 2)}.` : undefined;
}

function answerOf({ status, checklist }: Overview): [Tone, LucideIcon, string, string] {
  const { phase, gate, approvals, cycles } = status;
  if (phase === 'approved')
    return [
      'good',
      CircleCheck,
      'Cutover is approved',
      `Signed by ${someOf(approvals.given.map((own) => own.person))}.`,
    ];
  if (phase === 'aborted') return ['plain', OctagonX, 'The migration was aborted', 'Its evidence is kept.'];
  if (gate.ready)
    return [
      'good',
      CircleCheck,
      withProviso('Ready to cut over', status),
      `It needs the approval of ${approvals.awaited.join(' and ')}.`,
    ];
  if (cycles === 0) return ['info', Clock, 'Not ready to cut over', 'The first cycle has not been recorded yet.'];
  const unmet = checklist.filter(({ blockers }) => blockers.length > 0);
  return unmet.every(({ rule }) => rule === 'cycles' || rule === 'days' || rule === 'span')
    ? [
        'info',
        Clock,
        'Not ready to cut over',
        `${withProviso('Every table is clean', status)}. The streaks need more time.`,
      ]
    : [
        'bad',
        Lock,
        'Not ready to cut over',
        `${unmet.length} of the gate’s ${checklist.length} rules ${unmet.length > 1 ? 'are' : 'is'} not met.`,
      ];
}

/** Can we cut over? */
function Answer(view: Overview): ReactNode {
  const { base, closed, tables, cleanTables } = useMigration();
  const { status, earliestCutover, today, errors } = view;
  const [tone, Icon, headline, why] = answerOf(view);
  const earliest = earliestCutover === today ? 'Today' : earliestCutover && dayText(earliestCutover);
  const ofAll = (have: number, all: number): ReactNode => (
    <>
      {count(have)} <small>of {count(all)}</small>
    </>
  );
  return (
    <section className={`card answer ${tone}`} aria-label="Can we cut over?">
      <Icon />
      <div className="grow">
        <h2>{headline}</h2>
        <p className="muted">
          {why}{' '}
          {status.gate.ready && (
            <Onward href={`${base}/cutover`}>{closed ? 'Get the evidence' : 'Review and approve'}</Onward>
          )}
        </p>
      </div>
      <Facts
        layout="figures"
        facts={[
          [
            status.gate.ready ? 'Earliest cutover' : 'Earliest, if clean from now',
            !closed && (earliest ?? 'No date fits'),
          ],
          ['Clean tables', ofAll(cleanTables, tables)],
          ['Open errors', (errors.new ?? 0) + (errors.open ?? 0) + (errors.regressed ?? 0)],
          ['Approvals', ofAll(status.approvals.filled, status.approvals.needed)],
        ]}
      />
    </section>
  );
}

/** Decisions that wait for a lead, and would bring the cutover closer. */
function Hints({ mishaps, proposedWaivers }: Overview): ReactNode {
  const { base, closed } = useMigration();
  const nights = mishaps.map(({ table, day }) => `${table} on ${shortDayText(day)}`);
  const hints = [
    proposedWaivers > 0 && ['waivers', `${plural(proposedWaivers, 'waiver')} proposed.`, 'Review the waivers'],
    nights.length > 0 && ['incidents', `A repaired mishap broke a streak: ${someOf(nights)}.`, 'Accept as an incident'],
  ].filter((hint) => hint !== false);
  return (closed ? [] : hints).map(([anchor, text, label]) => (
    <footer key={anchor} className="hint">
      <Lightbulb />
      <span className="grow">{text}</span>
      <Onward href={`${base}/cutover#${anchor}`}>{label}</Onward>
    </footer>
  ));
}

function Waves({ status: { waves } }: Overview): ReactNode {
  const { base } = useMigration();
  if (waves.length === 0) return null;
  return (
    <Card title="Waves" note="Each cuts over by itself.">
      <ul className="list">
        {waves.map((wave) => (
          <li key={wave.name}>
            <Link href={withQuery(`${base}/cutover`, { wave: wave.name })}>{wave.name}</Link>
            <span className="grow muted">{plural(wave.tables, 'table')}</span>
            <GateBadge decision={wave} isApproved={wave.approvedAt !== undefined} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
