import type { Classification } from '../catalog/pii/classification.ts';

/** Whether a column is personal, and who has said so. */
export interface PiiState {
  pii: string | null;
  piiConfidence?: number;
  piiReasons?: string[];
  /** Why it is masked although it is not flagged. */
  piiDoubt?: string;
  piiReview?: 'confirmed' | 'dismissed';
  /** `column` is the one that was reviewed: this one, its partner, or a confirmed one that it comes from. */
  review?: { person: string; at?: number; reason: string; column: string };
  /** What a dismissed column had been flagged as. */
  dismissedCategory?: string;
  /** It is dismissed, but its partner, or a column that its expression reads, is not. */
  isStillMasked?: boolean;
}

export type PiiColumn = PiiState & { id: string };

export function piiStateOf(id: string, classification: Classification): PiiState {
  const { flag, doubt, review } = classification.of(id) ?? {};
  const isDismissed = review?.category === null;
  return {
    pii: flag?.category ?? null,
    piiConfidence: flag?.confidence,
    piiReasons: flag?.reasons,
    piiDoubt: doubt,
    piiReview: review && (isDismissed ? 'dismissed' : 'confirmed'),
    review: review && { person: review.person, at: review.at, reason: review.reason, column: review.column },
    dismissedCategory: isDismissed ? classification.dismissedCategory(id) : undefined,
    isStillMasked: isDismissed ? classification.hides(id) : undefined,
  };
}

export const REVIEW_LISTS = ['personal', 'unreviewed', 'untraced', 'dismissed'] as const;
export type ReviewList = (typeof REVIEW_LISTS)[number];

const BELONGS_IN: Record<ReviewList, (column: PiiState) => boolean> = {
  personal: ({ pii }) => pii !== null,
  unreviewed: ({ pii, piiReview }) => pii !== null && !piiReview,
  untraced: ({ piiDoubt, piiReview }) => piiDoubt !== undefined && !piiReview,
  dismissed: ({ piiReview }) => piiReview === 'dismissed',
};

/** The columns of which this one is the copy. */
function originalsOf(id: string, classification: Classification): string[] {
  const table = classification.tableOf(id);
  return classification.facts.get(table)?.columns.get(id.slice(table.length + 1))?.copyOf ?? [];
}

/**
 * The columns of one list. As at the gate, a mart column stands for its copy in the lake, since one review settles
 * both. So it is also listed when `isFound` holds for that copy.
 */
export function reviewList<Column extends PiiColumn>(
  list: ReviewList,
  columns: Column[],
  classification: Classification,
  isFound: (column: Column) => boolean = () => true,
): Column[] {
  const members = columns.filter(BELONGS_IN[list]);
  const memberIds = new Set(members.map(({ id }) => id));
  const present = new Set(columns.map(({ id }) => id));
  const presentOriginals = ({ id }: Column): string[] =>
    originalsOf(id, classification).filter((original) => present.has(original));
  // A copy that is the source of another comparison is asked about there.
  const sources = new Set(members.flatMap(presentOriginals));
  const shownAs = (column: Column): string[] => {
    const originals = presentOriginals(column);
    const isRepresented = originals.length > 0 && originals.every((id) => memberIds.has(id));
    return isRepresented && !sources.has(column.id) ? originals : [column.id];
  };
  const shown = new Set(members.filter(isFound).flatMap(shownAs));
  return members.filter(({ id }) => shown.has(id));
}
