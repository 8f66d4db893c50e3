import { isPause, progress, type Task } from '../../../bytes/task';
import { utf16Length } from '../../../dotnet/heap/heap-model';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { RecordIndex } from '../records/record-index';
import { type Census, Flag } from './census';
import { SiteStrings } from './tallies';

/** Sites are numbered from 1. This stands for an edge that belongs to none of them. */
const ELSEWHERE = -1;
/** A Set holds at most about 16 million entries. */
const MAX_REMEMBERED = 1 << 23;

/**
 * The census counts a string at the site where it is written, its owner. Other sites may refer to it, and so borrow it.
 * This adds to each site the strings that others borrow from it, and those that it borrows.
 */
export function* tallySharedStrings(index: RecordIndex, census: Census): Task<void> {
  if (census.shapes[index.shapes.string.number].shared === 0) return;
  const { edges, flags } = census;
  const sites = census.shapes.flatMap((tally) => tally.sites);
  const numbers = new Map(sites.map((site, i) => [site, i + 1]));
  /** By record, the number of the site where it is written. */
  const owners = new Int32Array(index.count);
  /** By record, the number of the first other site that refers to it, or 0. */
  const firstBorrowers = new Int32Array(index.count);
  /** Each further pair of a string and a site that refers to it. */
  const laterBorrowers = new Set<string>();

  function* eachEdgeToSharedString(isInPlace: boolean, use: (target: number, site: number) => void): Task<void> {
    for (let record = 0; record < index.count; record++) {
      for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++) {
        const target = edges.targets.get(edge);
        if (
          !(flags[target] & Flag.Shared) ||
          edges.isReference(edge) === isInPlace ||
          index.shape(target).kind !== 'string'
        )
          continue;
        const site = census.siteOf(record, edges.slotOf(edge));
        use(target, (site && numbers.get(site)) ?? ELSEWHERE);
      }
      if (isPause(record)) yield progress('Following shared strings', record, index.count);
    }
  }

  yield* eachEdgeToSharedString(true, (target, site) => {
    owners[target] = site;
  });
  yield* eachEdgeToSharedString(false, (target, site) => {
    if (site === owners[target] || site === firstBorrowers[target]) return;
    const text = index.text(target);
    if (firstBorrowers[target] === 0) {
      firstBorrowers[target] = site;
      const owner = sites[owners[target] - 1]?.strings;
      if (owner) {
        owner.keptLengths.add(utf16Length(index.bytes, text));
        owner.keptBytes += index.length(target) - HeadLength.Reference;
      }
    } else {
      if (laterBorrowers.size === MAX_REMEMBERED) return;
      const pair = `${target} ${site}`;
      if (laterBorrowers.has(pair)) return;
      laterBorrowers.add(pair);
    }
    if (site === ELSEWHERE) return;
    const borrower = sites[site - 1];
    borrower.strings ??= new SiteStrings();
    const { strings } = borrower;
    strings.borrowedBytes += text.length;
    strings.noteText(target);
  });
}
