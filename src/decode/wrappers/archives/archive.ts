import { Bytes } from '../../../bytes/bytes';
import { crc32 } from '../../../bytes/checksums';
import { lastAtMost } from '../../../bytes/columns';
import { Refusal } from '../../../bytes/errors';
import { byteSize, count, hex, plural } from '../../../bytes/format';
import { type ByteSource, MemoryStore } from '../../../bytes/source';
import { endOf, type Place, type Span } from '../../../bytes/span';
import { finish, progress, type Task } from '../../../bytes/task';
import { otherFileType } from '../../file-types';
import type { Node } from '../../node';
import { Damage, damageIn, Problems } from '../../problems';
import { chunkSizeFor, Inflater } from '../inflate';
import {
  MAX_PIECES,
  type Output,
  type Part,
  PEEKED_BYTES,
  peekedOutput,
  type Sought,
  type Unwrapped,
  type Wrapping,
} from '../wrapper';
import { compoundFile } from './compound';
import { type Archive, type Entry, lengthOf, startsOf } from './entry';
import { sqlite } from './sqlite';
import { zip } from './zip';

/** In a database, the values in other formats must not use up the rows that the wanted ones need. */
const MAX_OTHER_ROWS = 1000;

const ARCHIVES: readonly Archive[] = [zip, compoundFile, sqlite];

/** An entry that does not become a part is unpacked in memory when it is asked for, up to this size. */
const MAX_UNPACKED = 256 << 20;

export function archiveOf(bytes: Bytes): Archive | undefined {
  return ARCHIVES.find(({ magic }) => bytes.matches(0, magic));
}

/** What an archive holds, whether or not any of it is worth a layer. */
export interface Listing {
  archive: Archive;
  entries: Entry[];
  /** The entries that become parts. */
  wanted: Set<Entry>;
  /** The entries in another format than the one that is sought, with that format's title. */
  others: Map<Entry, string>;
  /** How many of those there are, with or without a row. */
  otherCount: number;
  problems: Problems;
}

const listings = new WeakMap<Bytes, Listing>();

/** The listing that `findArchive` has made of this input, if it has. */
export function listingOf(bytes: Bytes): Listing | undefined {
  return listings.get(bytes);
}

/**
 * The entries in the format that is sought become the parts of a layer. So does the only file of a ZIP archive,
 * whatever it holds.
 */
export function* findArchive(bytes: Bytes, sought: Sought): Task<Wrapping | undefined> {
  const archive = archiveOf(bytes);
  if (!archive) return undefined;
  const listing: Listing = {
    archive,
    entries: [],
    wanted: new Set(),
    others: new Map(),
    otherCount: 0,
    problems: new Problems(),
  };
  const { entries, wanted, others, problems } = listing;
  try {
    for (const entry of archive.entries(bytes, problems)) {
      if ('fraction' in entry) {
        yield entry;
        continue;
      }
      const format = entry.unreadable ? undefined : yield* sought.formatOf(headOf(bytes, entry));
      const isWanted = format === sought.format && lengthOf(entry.extents) >= sought.minLength;
      if (!isWanted && !entry.unreadable) yield* checkStart(bytes, entry, problems);
      if (format && !isWanted) listing.otherCount++;
      const isListedAsOther = format && !isWanted && (archive.listsAll || others.size < MAX_OTHER_ROWS);
      if (isListedAsOther) others.set(entry, format.title);
      if (!isWanted && !isListedAsOther && !archive.listsAll) continue;
      if (entries.length === MAX_PIECES)
        throw new Damage(startOf(entry), `There are more than ${count(MAX_PIECES)} entries, which is the limit.`);
      entries.push(entry);
      if (isWanted) wanted.add(entry);
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    problems.error(error.offset, error.message);
  }
  if (isZipOfOneFile(bytes, listing)) wanted.add(entries[0]);
  listings.set(bytes, listing);
  if (wanted.size === 0) return undefined;
  return { name: archive.name, unwrap: (output, layerProblems) => unwrap(bytes, listing, output, layerProblems) };
}

/** Such an archive serves only to compress its file, as gzip would. */
function isZipOfOneFile(bytes: Bytes, { archive, entries, problems }: Listing): boolean {
  if (archive !== zip || entries.length !== 1 || problems.list().length > 0) return false;
  return !entries[0].unreadable && !otherFileType(headOf(bytes, entries[0]));
}

function* unwrap(bytes: Bytes, listing: Listing, output: Output, problems: Problems): Task<Unwrapped> {
  for (const problem of listing.problems.list()) problems.add(problem);
  const unread = listing.entries.filter((entry) => entry.unreadable);
  if (unread.length > 0) {
    const [first] = unread;
    const others = unread.length > 1 ? ` So are ${plural(unread.length - 1, 'more entry', 'more entries')}.` : '';
    problems.warn(startOf(first), `${first.name} is left out, since ${first.unreadable}.${others}`);
  }
  const parts: Part[] = [];
  const links = new Map<Entry, Place>();
  for (const entry of listing.wanted) {
    const first = output.length;
    const isWithinLimits = yield* extract(bytes, entry, output, problems);
    links.set(entry, output.since(first));
    parts.push({ name: entry.name, offset: first, length: output.length - first });
    if (!isWithinLimits) break;
  }
  return { nodes: nodesOf(bytes, listing, links), parts };
}

/** Reports damage at the start of an entry, which may be why it shows no format. A small entry is checked whole. */
function* checkStart(bytes: Bytes, entry: Entry, problems: Problems): Task<void> {
  if (entry.crc === undefined && !entry.isDeflated) return;
  const ownProblems = new Problems();
  const isWhole = yield* extract(bytes, entry, peekedOutput(new MemoryStore()), ownProblems);
  if (!isWhole) return;
  for (const problem of ownProblems.list()) problems.add(problem);
}

/** Returns false where a limit stopped it. */
function* extract(bytes: Bytes, entry: Entry, output: Output, problems: Problems): Task<boolean> {
  const stored = storedBytes(bytes, entry);
  const inflater = entry.isDeflated
    ? new Inflater(stored, 0, stored.length, chunkSizeFor(stored.length, PEEKED_BYTES))
    : undefined;
  let crc = 0;
  let at = 0;
  while (inflater ? !inflater.done : at < stored.length) {
    const chunk = inflater?.next() ?? stored.chunk(at, stored.length);
    at = inflater?.offset ?? at + chunk.length;
    if (entry.crc !== undefined) crc = crc32(crc, chunk);
    const refusal = damageIn(() => output.write(chunk, startOf(entry)));
    if (refusal) {
      problems.error(refusal.offset, refusal.message);
      return false;
    }
    yield progress(`Reading ${entry.name}`, at, stored.length);
  }
  if (inflater?.damage)
    problems.error(startOf(entry) + inflater.damage.offset, `${entry.name}: ${inflater.damage.message}`);
  else if (entry.crc !== undefined && entry.crc !== crc) {
    const message = `The CRC-32 of ${entry.name} is ${hex(entry.crc, 8)}, but its bytes give ${hex(crc, 8)}: some are damaged.`;
    problems.error(startOf(entry), message);
  }
  return true;
}

function startOf({ extents }: Entry): number {
  return extents[0]?.offset ?? 0;
}

function storedBytes(bytes: Bytes, { extents }: Entry): Bytes {
  return new Bytes(joinedSource(bytes, extents));
}

/**
 * The extents as one run of bytes. They come from the cached pages, since a database has small values by the million.
 */
function joinedSource(bytes: Bytes, extents: Span[]): ByteSource {
  const starts = startsOf(extents);
  return {
    length: lengthOf(extents),
    readInto(target, offset) {
      let done = 0;
      const first = lastAtMost(starts.length, (i) => starts[i], offset);
      for (let i = first; done < target.length; i++) {
        const skipped = offset + done - starts[i];
        const piece = target.subarray(done, done + extents[i].length - skipped);
        piece.set(bytes.peek(extents[i].offset + skipped, piece.length));
        done += piece.length;
      }
    },
  };
}

/** All of a stored entry, and the start of a compressed one. */
function headOf(bytes: Bytes, entry: Entry): Bytes {
  const stored = storedBytes(bytes, entry);
  return entry.isDeflated ? Bytes.of(new Inflater(stored, 0, stored.length, PEEKED_BYTES).next()) : stored;
}

/** What saving or opening an entry gives: the file that went into the archive. */
function contentOf(bytes: Bytes, entry: Entry, extracted?: Place): Pick<Node, 'content' | 'decoded'> {
  if (entry.extents.length === 1 && !entry.isDeflated) return { content: entry.extents[0] };
  if (extracted) return { content: extracted };
  return entry.isDeflated && !entry.unreadable ? { decoded: () => wholeEntry(bytes, entry) } : {};
}

function wholeEntry(bytes: Bytes, entry: Entry): Uint8Array {
  const store = new MemoryStore();
  const problems = new Problems();
  finish(extract(bytes, entry, peekedOutput(store, MAX_UNPACKED), problems));
  if (store.length >= MAX_UNPACKED) throw new Refusal(`${entry.name} is over 256 MiB. Unpack it with another tool.`);
  const damage = problems.list().at(0);
  if (damage) throw new Refusal(damage.message);
  return new Bytes(store).slice(0, store.length);
}

/** A row for each extent, in the file's order, and the archive's own bytes between them. */
export function nodesOf(bytes: Bytes, { archive, entries, others }: Listing, links?: Map<Entry, Place>): Node[] {
  const pieces = entries.flatMap((entry) => {
    const link = links?.get(entry);
    return entry.extents.map((extent, i): Node => {
      const name = entry.extents.length > 1 ? `${entry.name}, piece ${i + 1} of ${entry.extents.length}` : entry.name;
      const shown = link ? `→ ${byteSize(link.length)}` : (entry.unreadable ?? byteSize(extent.length));
      const type = [others.get(entry), entry.isDeflated && 'deflate'].filter(Boolean).join(', ') || undefined;
      return { name, ...extent, role: 'payload', type, shown, link, ...contentOf(bytes, entry, link) };
    });
  });
  const nodes: Node[] = [];
  let end = 0;
  const fillTo = (offset: number): void => {
    if (offset <= end) return;
    nodes.push({
      name: archive.ownBytes,
      offset: end,
      length: offset - end,
      role: 'framing',
      // Where some entries have no rows, they are among these bytes, so a comparison must not leave them out.
      isEnvelope: archive.listsAll,
    });
  };
  for (const piece of pieces.sort((a, b) => a.offset - b.offset)) {
    if (piece.offset < end || piece.length === 0) continue;
    fillTo(piece.offset);
    nodes.push(piece);
    end = endOf(piece);
  }
  fillTo(bytes.length);
  return nodes;
}
