import { useMutation } from '@tanstack/react-query';
import { ChevronDown, ChevronRight, EyeOff, Star } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CatalogColumn } from '../../../../activities/catalog.ts';
import type { Coverage } from '../../../../catalog/coverage.ts';
import { someOf } from '../../../../cutover/wording.ts';
import type { AnnotatedColumn, ListedColumn } from '../../../views/catalog.ts';
import { useCommands } from '../../api.ts';
import { useMe, useMigration } from '../../context.ts';
import { spaced } from '../../format.ts';
import { Action, Field } from '../../parts/action.tsx';
import { Badge } from '../../parts/badge.tsx';
import { Facts, Onward } from '../../parts/card.tsx';
import { Name } from '../../parts/text.tsx';
import { toast } from '../../parts/toasts.tsx';
import { withQuery } from '../../paths.ts';
import { DEPTHS } from '../overview/panels.tsx';
import { Profiles } from './profile.tsx';
import { ConfirmPersonal } from './review-actions.tsx';
import { ReviewText } from './reviews.tsx';

export function PersonalTag({ column: { pii, piiDoubt, piiReview } }: { column: AnnotatedColumn }): ReactNode {
  if (!pii && !piiDoubt) return null;
  return (
    <span className="tag" title="Its values are masked">
      <EyeOff /> {pii ? spaced(pii) : 'untraced'}
      {pii && !piiReview && ', unreviewed'}
    </span>
  );
}

export function CoverageText({ coverage: { by, reason } }: { coverage: Coverage }): ReactNode {
  if (by === 'unmapped') return <Badge state="warning" label="Unmapped" />;
  return (
    <span className="muted">
      {DEPTHS[by] ?? spaced(by)}
      {reason && `: ${reason}`}
    </span>
  );
}

export const COLUMN_HEADINGS = ['Column', 'Type', 'Compared', 'Personal', 'Needed by'];

interface ColumnProps {
  column: ListedColumn;
  categories: string[];
}

export function ColumnRow({ column, categories }: ColumnProps): ReactNode {
  const commandsFor = useCommands();
  const me = useMe();
  const [isOpen, setOpen] = useState(false);
  const { id, type, coverage, needs = [] } = column;
  const isNeeded = needs.some(({ owner }) => owner === me.name);
  const mark = useMutation({
    mutationFn: () => commandsFor().markNeeds({ columns: [id], needed: !isNeeded }),
    onError: (error) => toast(error),
  });
  return (
    <>
      <tr>
        <td className="wide">
          <button type="button" className="disclosure" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? <ChevronDown /> : <ChevronRight />} <Name id={id} />
          </button>
        </td>
        <td className="value">{type}</td>
        <td>
          {column.isOfView ? <span className="muted">View, not compared</span> : <CoverageText coverage={coverage} />}
        </td>
        <td>
          <PersonalTag column={column} />
        </td>
        <td>
          <div className="row">
            <button
              type="button"
              className="icon-button star"
              aria-pressed={isNeeded}
              aria-label={`I need ${id}`}
              title="I need this in the lake"
              onClick={() => mark.mutate()}
            >
              <Star />
            </button>
            {someOf(needs.map(({ owner }) => owner))}
          </div>
        </td>
      </tr>
      {isOpen && (
        <tr className="details">
          <td colSpan={COLUMN_HEADINGS.length}>
            <Details column={column} categories={categories} />
          </td>
        </tr>
      )}
    </>
  );
}

function Details({ column, categories }: ColumnProps): ReactNode {
  const { base } = useMigration();
  const me = useMe();
  const { id, partner, comment, upstream, coverage, piiReasons, piiDoubt, needs = [] } = column;
  const notes = needs.filter(({ note }) => note).map(({ owner, note }) => `${owner}: ${note}`);
  const sideName = (own: CatalogColumn, at: number): string => (at === 0 ? 'This' : `In ${own.id.split('.')[0]}`);
  const listed = (items: string[] | undefined): string | undefined => items?.join('; ') || undefined;
  return (
    <>
      <div className="padded stack">
        <Facts
          facts={[
            ['Comment', comment],
            ['Paired with', partner && `${partner.id} (${partner.type})`],
            ['Likely partners', listed(coverage.suggestions)],
            ['Comes from', listed(upstream)],
            ['Flagged because', !column.review && listed(piiReasons)],
            ['Masked because', piiDoubt],
            ['Review', column.review && <ReviewText column={column} />],
            ['Needed', listed(notes)],
          ]}
        />
        <div className="row">
          <Action
            label="Say why I need it"
            needs="viewer"
            title="What do you need it for?"
            run={(fields, commands) => commands.markNeeds({ columns: [id], ...fields })}
            done="Marked as needed."
          >
            <Field label="Note">
              <textarea
                name="note"
                maxLength={2000}
                defaultValue={needs.find(({ owner }) => owner === me.name)?.note}
              />
            </Field>
          </Action>
          {!column.pii && <ConfirmPersonal label="Flag as personal" columns={[column]} categories={categories} />}
          <Onward href={withQuery(`${base}/catalog/lineage`, { id })}>Lineage</Onward>
        </div>
      </div>
      <Profiles sides={[column, ...(partner ? [partner] : [])].map((own, at) => [sideName(own, at), own])} />
    </>
  );
}
