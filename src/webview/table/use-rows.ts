import { useEffect, useRef, useState } from 'preact/hooks';
import type { Cell, TableInfo, TableRequest, TableRow } from '../../document/types';
import { ask, JobSlot } from '../host';
import { attempt } from '../state/file';

/** The rows that are fetched beyond each end of the view, so that a short scroll needs no request. */
const MARGIN_ROWS = 30;
const fetching = new JobSlot();

interface RowWindow {
  shown: TableRequest;
  table: TableInfo;
  from: number;
  to: number;
  titles: string[];
}

/**
 * The rows around those in view. One request is in flight at a time, and the next is for wherever the view is by then.
 */
export function useRows(
  wanted: RowWindow,
): (position: number) => { label: string; cellIn(title: string): Cell | undefined } | undefined {
  const [fetched, setFetched] = useState<RowWindow & { rows: TableRow[] }>();
  const isBusy = useRef(false);
  const current = fetched?.shown === wanted.shown ? fetched : undefined;

  useEffect(() => {
    const isCovered =
      current?.table === wanted.table &&
      current.from <= wanted.from &&
      current.to >= wanted.to &&
      wanted.titles.every((title) => current.titles.includes(title));
    if (isCovered || isBusy.current) return;
    isBusy.current = true;
    const next = { ...wanted, from: Math.max(0, wanted.from - MARGIN_ROWS), to: wanted.to + MARGIN_ROWS };
    const answer = fetching
      .run((job) => ask('tableRows', job, next.shown, next.from, next.to, next.titles))
      .finally(() => {
        isBusy.current = false;
      });
    attempt(answer.then((rows) => rows && setFetched({ ...next, rows })));
  });

  return (position) => {
    const row = current?.rows[position - current.from];
    return row && { label: row.label, cellIn: (title) => row.cells[current.titles.indexOf(title)] ?? undefined };
  };
}
