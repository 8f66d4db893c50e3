import { useEffect, useRef, useState } from 'preact/hooks';
import type { Place } from '../bytes/span';
import type { Page } from '../document/types';
import { ask } from './host';
import { attempt, revision } from './state/file';

const MARGIN = 512;

type Fetched = Page & { layer: number; revision: number };

/** The bytes around a range. One request is in flight at a time, and the next is for wherever the view is by then. */
export function usePage(wanted: Place): Page | undefined {
  const [page, setPage] = useState<Fetched>();
  const fetching = useRef(false);
  const current = revision.value;
  const isFresh = page?.layer === wanted.layer && page.revision === current;
  const covers =
    page && isFresh && page.offset <= wanted.offset && page.offset + page.data.length >= wanted.offset + wanted.length;
  const asked = useRef('');

  useEffect(() => {
    const request = JSON.stringify([wanted, current]);
    if (covers || fetching.current || wanted.length <= 0 || (asked.current === request && isFresh)) return;
    asked.current = request;
    fetching.current = true;
    const offset = Math.max(0, wanted.offset - MARGIN);
    const answer = ask('page', { layer: wanted.layer, offset, length: wanted.length + 2 * MARGIN }).finally(
      () => (fetching.current = false),
    );
    attempt(answer.then((fetched) => setPage({ ...fetched, layer: wanted.layer, revision: current })));
  });
  return page?.layer === wanted.layer ? page : undefined;
}
