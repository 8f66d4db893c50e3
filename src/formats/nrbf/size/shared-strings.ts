import { isPause, progress, type Task } from '../../../bytes/task';
import { utf16Length } from '../../../dotnet/heap/heap-model';
import { Head } from '../../../size/serializers/binary-formatter/record-heads';
import type { RecordIndex } from '../records/record-index';
import { type Census, Flag } from './census';
import { SiteStrings } from './tallies';

const ELSEWHERE = -1;
/** A Set holds about 16 million. */
const MAX_REMEMBERED = 1 << 23;

/**
 * The census counts a string at the site where it is written. This adds to each site what other sites do with its strings,
 * and what it does with theirs.
 */
export function* tallySharedStrings(index: RecordIndex, census: Census): Task<void> {
  if (census.shapes[index.shapes.string.number].shared === 0) return;
  const { edges, flags } = census;
  const sites = census.shapes.flatMap((tally) => tally.sites);
  const numbers = new Map(sites.map((site, i) => [site, i + 1]));
  /** By record: its site's number, and that of the first other site that refers to it. */
  const [homes, borrowers] = [new Int32Array(index.count), new Int32Array(index.count)];
  const laterBorrowers = new Set<string>();

  function* eachEdge(isInPlace: boolean, use: (target: number, site: number) => void): Task<void> {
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

  yield* eachEdge(true, (target, site) => (homes[target] = site));
  yield* eachEdge(false, (target, site) => {
    if (site === homes[target] || site === borrowers[target]) return;
    const text = index.text(target);
    const home = sites[homes[target] - 1]?.strings;
    if (borrowers[target] === 0) {
      borrowers[target] = site;
      home?.keptLengths.add(utf16Length(index.bytes, text));
      if (home) home.keptBytes += index.length(target) - Head.Reference;
    } else if (
      laterBorrowers.size === MAX_REMEMBERED ||
      laterBorrowers.size === laterBorrowers.add(`${target} ${site}`).size
    )
      return;
    if (site === ELSEWHERE) return;
    const strings = (sites[site - 1].strings ??= new SiteStrings());
    strings.borrowedBytes += text.length;
    strings.noteText(target);
  });
}
