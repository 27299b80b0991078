import type { ReactNode } from 'react';
import { count } from '../../../../cutover/wording.ts';
import type { ReviewList } from '../../../review-lists.ts';
import type { AnnotatedColumn, ListedColumn } from '../../../views/catalog.ts';
import { useApi } from '../../api.ts';
import { capitalised, percentText, spaced } from '../../format.ts';
import { Badge } from '../../parts/badge.tsx';
import { Choices, Pager, SearchBox } from '../../parts/filters.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Name, Prose, Signed } from '../../parts/text.tsx';
import { useUrlState } from '../../paths.ts';
import { ConfirmPersonal, DismissPersonal } from './review-actions.tsx';

const LISTS: { list: ReviewList; label: string; empty: string; about: string }[] = [
  {
    list: 'unreviewed',
    label: 'To review',
    empty: 'Nothing to review',
    about: 'Each cycle flags the columns whose names or values look personal.',
  },
  {
    list: 'personal',
    label: 'All flagged',
    empty: 'No flagged columns',
    about: 'To flag a column yourself, open it under Columns.',
  },
  {
    list: 'untraced',
    label: 'Untraced',
    empty: 'No untraced columns',
    about: 'A column whose values cannot be traced to harmless ones is masked until a lead dismisses it.',
  },
  {
    list: 'dismissed',
    label: 'Dismissed',
    empty: 'No dismissed columns',
    about: 'A column that a lead finds not personal is listed here, and can be confirmed again.',
  },
];

export function Reviews(): ReactNode {
  const { search, only = 'unreviewed', offset } = useUrlState().params;
  const columns = useApi('/migrations/:name/catalog', { search, only, offset });
  const { counts, items = [], categories = [] } = columns.data ?? {};
  const choices = LISTS.map(({ list, label }) => ({
    value: list === 'unreviewed' ? undefined : list,
    label,
    count: counts?.[list],
  }));
  const shown = LISTS.find(({ list }) => list === only);
  const waiting = items.filter(({ pii, piiReview }) => pii && !piiReview);
  return (
    <section className="card" aria-label="Personal data">
      <header className="filters">
        <Choices label="Review" param="only" choices={choices} />
        <SearchBox label="Search these columns" />
        {waiting.length > 1 && (
          <ConfirmPersonal label={`Confirm these ${count(waiting.length)}`} columns={waiting} categories={categories} />
        )}
      </header>
      <Loaded query={columns}>
        {({ total }) => (
          <>
            {total === 0 && shown && <Empty title={shown.empty}>{shown.about}</Empty>}
            <ul className="list">
              {items.map((column) => (
                <Entry key={column.id} column={column} categories={categories} />
              ))}
            </ul>
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </section>
  );
}

function Entry({ column, categories }: { column: ListedColumn; categories: string[] }): ReactNode {
  const { id, pii, piiConfidence, piiReasons = [], piiDoubt, piiReview, review, partner } = column;
  const category = pii ?? column.dismissedCategory;
  const reasons = [
    ...(review ? [] : piiReasons),
    ...(piiDoubt && !review ? [`masked because ${piiDoubt}`] : []),
    ...(column.isStillMasked ? [`still masked: ${piiDoubt ?? 'a column that it is compared with is masked'}`] : []),
  ];
  const hasPartnerOwnReview = partner?.review && partner.review.column !== review?.column;
  return (
    <li className="top">
      <div className="grow stack tight">
        <div className="row">
          <Name id={id} />
          {category && <span className="tag">{spaced(category)}</span>}
          {piiReview === 'confirmed' && <Badge state="accepted" label="Confirmed" />}
          {piiReview === 'dismissed' && <Badge state="revoked" label="Dismissed" />}
          {!piiReview && piiConfidence && <span className="muted">confidence {percentText(piiConfidence)}</span>}
        </div>
        <ReviewText column={column} />
        {hasPartnerOwnReview && <ReviewText column={partner} listedAs={id} />}
        {reasons.length > 0 && (
          <ul className="bullets muted">
            {reasons.map((reason) => (
              <li key={reason}>
                <Prose text={capitalised(reason)} />
              </li>
            ))}
          </ul>
        )}
      </div>
      <div className="row">
        {piiReview !== 'confirmed' && <ConfirmPersonal label="Confirm" columns={[column]} categories={categories} />}
        {piiReview !== 'dismissed' && <DismissPersonal column={column} />}
      </div>
    </li>
  );
}

/** Who reviewed a column, when and why. It names the reviewed column where that is not the one in the heading. */
export function ReviewText({
  column,
  listedAs = column.id,
}: {
  column: AnnotatedColumn;
  listedAs?: string;
}): ReactNode {
  const { review, piiReview = '' } = column;
  if (review?.at === undefined) return null;
  const verb = review.column === listedAs ? capitalised(piiReview) : `${review.column} was ${piiReview}`;
  return (
    <div>
      <Signed verb={verb} person={review.person} at={review.at} />: {review.reason}
    </div>
  );
}
