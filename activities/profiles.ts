import { groupBy } from '../catalog/names.ts';
import type { Profile, SurveyedColumn } from '../catalog/survey.ts';
import { REVEALING } from '../store/masking.ts';
import { maskerFor } from './masking.ts';
import type { Surveyed } from './survey.ts';

/** Gives the profile of a column as it may be stored and shown. Without a masking secret, nothing is hidden. */
export async function profileMasker(
  { columns, harvests, views, lakes, classification }: Surveyed,
  partnerOf: (id: string) => string | undefined,
  secret: string | undefined,
): Promise<(id: string) => Profile | undefined> {
  const isMartUnread = [...views.keys()].some((name) => !lakes.has(name) && !harvests.has(name));
  // A column that no survey has paired may be the copy of any column of the mart that does not answer.
  const mayBeAnything = ({ connection, tableId, column }: SurveyedColumn): boolean =>
    isMartUnread && lakes.has(connection) && !classification.facts.get(tableId)?.columns.get(column.name)?.copyOf;
  const isHidden = (column: SurveyedColumn): boolean => classification.hides(column.id) || mayBeAnything(column);
  const harmless = [...columns.values()].filter((column) => !isHidden(column)).map(({ id }) => id);
  const masker = secret === undefined ? REVEALING : await maskerFor(harmless, secret);

  const withHidden = groupBy([...columns.values()].filter(isHidden), ({ tableId }) => tableId);
  // No row has been compared yet, so nobody knows whether a load has put a personal value in this column.
  const mayBeShifted = ({ connection, tableId }: SurveyedColumn): boolean => {
    const original = partnerOf(tableId);
    const isCopy = lakes.has(connection) && (original !== undefined || isMartUnread);
    return secret !== undefined && isCopy && (withHidden.has(tableId) || withHidden.has(original ?? ''));
  };

  return (id) => {
    const column = columns.get(id);
    if (!column?.sample) return undefined;
    if (!mayBeShifted(column)) return masker.profile(id, column.sample.profile);
    return masker.profileOfCopy(id, column.sample.profile, columns.get(partnerOf(id) ?? '')?.sample?.profile);
  };
}
