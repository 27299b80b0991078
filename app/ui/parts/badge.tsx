import {
  Activity,
  Ban,
  Check,
  CircleDashed,
  CircleDot,
  CircleHelp,
  Clock,
  Equal,
  EqualApproximately,
  EqualNot,
  type LucideIcon,
  Pause,
  RotateCcw,
  ShieldCheck,
  Sparkle,
  TriangleAlert,
  X,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { DecisionStatus } from '../../status.ts';
import { capitalised, spaced, withProviso } from '../format.ts';

export type Tone = 'good' | 'info' | 'waived' | 'warn' | 'bad' | 'plain';

const LOOKS: Record<string, [Tone, LucideIcon]> = {
  equal: ['good', Equal],
  consistent: ['info', EqualApproximately],
  waived: ['waived', ShieldCheck],
  different: ['bad', EqualNot],
  unverified: ['warn', CircleHelp],
  new: ['bad', Sparkle],
  open: ['bad', CircleDot],
  regressed: ['bad', RotateCcw],
  fixed: ['good', Check],
  unproved: ['bad', X],
  excused: ['waived', ShieldCheck],
  excluded: ['plain', Ban],
  warning: ['warn', TriangleAlert],
  validating: ['info', Activity],
  paused: ['warn', Pause],
  approved: ['good', Check],
  aborted: ['plain', Ban],
  ready: ['good', Check],
  blocked: ['bad', X],
  proposed: ['warn', Clock],
  accepted: ['good', Check],
  revoked: ['plain', Ban],
  expired: ['warn', Clock],
  passed: ['good', Check],
  failed: ['bad', X],
};

export function lookOf(state: string): [Tone, LucideIcon] {
  return LOOKS[state] ?? ['plain', CircleDashed];
}

/** Whether cutover may be approved, and whether that rests on exceptions. */
export function GateBadge({ decision, isApproved }: { decision: DecisionStatus; isApproved: boolean }): ReactNode {
  if (isApproved) return <Badge state="approved" />;
  if (!decision.gate.ready) return <Badge state="blocked" />;
  return <Badge state="ready" label={withProviso('Ready', decision)} />;
}

/** A state as a word, a sign and a colour. */
export function Badge({ state, label, tone }: { state: string; label?: string; tone?: Tone }): ReactNode {
  const [own, Icon] = lookOf(state);
  return (
    <span className={`badge ${tone ?? own}`}>
      <Icon />
      {label ?? capitalised(spaced(state))}
    </span>
  );
}
