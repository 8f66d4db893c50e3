import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { count, visible } from '../../bytes/format';
import type { Extreme, Figures } from '../../data/table/figures';
import type { TableRequest } from '../../document/types';
import { ask, JobSlot } from '../host';
import { cell, selectStoredRow } from '../state/cells';
import { attempt, generation } from '../state/file';

const computing = new JobSlot();

/** The count, minimum, maximum and sum of the column under the cursor, over the rows that pass the filter. */
export function ColumnFigures({ shown: { path, filter } }: { shown: TableRequest }): JSX.Element {
  const title = cell.value?.title;
  // Until the figures arrive, this holds the fraction of the work that is done.
  const [figures, setFigures] = useState<Figures | number>(0);
  useEffect(() => {
    setFigures(0);
    if (title === undefined) return;
    const work = computing.run(
      (job) => ask('figures', job, { path, filter }, title),
      ({ fraction }) => setFigures(fraction),
    );
    attempt(work.then((found) => found && setFigures(found)));
    return () => computing.cancel();
  }, [path, filter, title, generation.value]);

  if (title === undefined) return <p class="figures quiet">Select a cell for its column's count, min, max and sum.</p>;
  const extreme = (label: string, found?: Extreme): JSX.Element | undefined =>
    found && (
      <span>
        <span class="quiet">{label}</span>{' '}
        <button class="link" title="Go to this row" onClick={() => attempt(selectStoredRow(found.row, title))}>
          {found.text}
        </button>
      </span>
    );
  const figure = (label: string, value: string): JSX.Element => (
    <span>
      <span class="quiet">{label}</span> {value}
    </span>
  );
  return (
    <p class="figures" role="status">
      <strong>{visible(title)}</strong>
      {typeof figures === 'number' ? (
        <span class="quiet">{figures > 0 && `Adding up… ${Math.floor(figures * 100)}%`}</span>
      ) : (
        <>
          {figure('Count', count(figures.count))}
          {figures.empty > 0 && figure('Empty', count(figures.empty))}
          {figures.missing > 0 && figure('Missing', count(figures.missing))}
          {extreme('Min', figures.min)}
          {extreme('Max', figures.max)}
          {typeof figures.sum === 'string' && figure('Sum', figures.sum)}
        </>
      )}
    </p>
  );
}
