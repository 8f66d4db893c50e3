import { useEffect, useRef, useState } from 'preact/hooks';
import type { Place } from '../bytes/span';
import type { Page } from '../document/types';
import { ask } from './host';
import { attempt, revision } from './state/file';

/** The bytes that are fetched beyond each end of the range, so that a short scroll needs no request. */
const MARGIN_BYTES = 512;

type Fetched = Page & { layer: number; revision: number };

/** The bytes around a range. One request is in flight at a time, and the next is for wherever the view is by then. */
export function usePage(wanted: Place): Page | undefined {
  const [page, setPage] = useState<Fetched>();
  const fetching = useRef(false);
  const current = revision.value;
  const isFresh = page?.layer === wanted.layer && page.revision === current;
  const isCovered =
    page && isFresh && page.offset <= wanted.offset && page.offset + page.data.length >= wanted.offset + wanted.length;
  const asked = useRef('');

  useEffect(() => {
    const request = JSON.stringify([wanted, current]);
    if (isCovered || fetching.current || wanted.length <= 0 || (asked.current === request && isFresh)) return;
    asked.current = request;
    fetching.current = true;
    const offset = Math.max(0, wanted.offset - MARGIN_BYTES);
    const answer = ask('page', { layer: wanted.layer, offset, length: wanted.length + 2 * MARGIN_BYTES }).finally(
      () => {
        fetching.current = false;
      },
    );
    attempt(answer.then((fetched) => setPage({ ...fetched, layer: wanted.layer, revision: current })));
  });
  return page?.layer === wanted.layer ? page : undefined;
}
