import { unitSize } from '../../bytes/encodings';
import { isPause, progress, type Task } from '../../bytes/task';
import { Design } from '../../dotnet/csharp/design';
import { SourceStorage } from '../../dotnet/csharp/source-storage';
import { Population, STRING } from '../../dotnet/heap/allocation';
import { collectionOf, roomOf } from '../../dotnet/heap/grown-collections';
import { HeapModel, utf16Length } from '../../dotnet/heap/heap-model';
import { LengthTally } from '../../dotnet/heap/length-tally';
import { heapWarnings } from '../../dotnet/heap/limits';
import type { Runtime } from '../../dotnet/heap/runtimes';
import { REFERENCE } from '../../dotnet/heap/storage';
import { elementOf, shortTypeName, type TypeName, typeNameText } from '../../dotnet/type-names';
import { diagram } from '../../size/diagram';
import { type MemberRow, noBytes, type SizeFindings, type TypeRow } from '../../size/report';
import type { SourceLayout } from './csharp/source-layout';
import type { Member, ObjectPart, Part } from './layout';
import type { LayoutFile } from './layout-file';
import type { Piece } from './pieces';

interface Tally {
  /** Of the texts or the lists; 0 for anything else. */
  lengths: LengthTally;
  /** With all that is inside. */
  bytes: number;
  /** Without the texts, lists and objects that are inside. */
  ownBytes: number;
}

/** The size analysis of a file with a layout. The heap is that of a reader who fills the declared types by Add. */
export class LayoutSize {
  private readonly tallies = new Map<Part, Tally>();
  private readonly members = new Map<Member, MemberRow>();
  /** By member, the end of its last value that was counted. */
  private readonly countedTo = new Map<Member, number>();
  private payload = 0;

  constructor(
    private readonly decoding: LayoutFile,
    private readonly layout: SourceLayout,
    private readonly fileBytes: number,
  ) {}

  *measure(): Task<void> {
    const { pieces, rootPiece } = this.decoding;
    const open: {
      times: number;
      next: number;
      count: number;
      holder: Tally;
      part: Part;
      at(index: number): Piece | undefined;
    }[] = [];
    const visit = (whole: Piece, times: number, holder?: Tally): void => {
      const piece = pieces.unwrap(whole);
      if (holder && piece && piece.part.kind !== 'number') holder.ownBytes -= times * piece.length;
      if (!piece) return;
      const { part, length } = piece;
      if (part.kind === 'number') return void (this.payload += times * length);
      const tally = this.tallies.get(part) ?? { lengths: new LengthTally(), bytes: 0, ownBytes: 0 };
      this.tallies.set(part, tally);
      tally.bytes += times * length;
      tally.ownBytes += times * length;
      if (part.kind === 'text') {
        const text = pieces.text(part, piece);
        this.payload += times * text.length;
        tally.lengths.add(
          part.encoding === 'utf8'
            ? utf16Length(pieces.bytes, text)
            : Math.floor(text.length / unitSize(part.encoding)),
          times,
        );
      } else if (part.kind === 'object') {
        const members = pieces.members(part, piece);
        tally.lengths.add(0, times);
        open.push({ times, next: 0, count: members.length, holder: tally, part, at: (i) => members[i] });
      } else if (part.kind === 'list') {
        const { count, at } = pieces.items(part, piece);
        tally.lengths.add(count, times);
        // One number stands for all of a list's.
        const isUniform = part.item.kind === 'number' && part.item.width > 0;
        open.push({
          times: isUniform ? times * count : times,
          next: 0,
          count: isUniform ? Math.min(1, count) : count,
          holder: tally,
          part,
          at,
        });
      }
    };
    if (rootPiece) visit(rootPiece, 1);
    for (let steps = 0, top; (top = open.at(-1)); steps++) {
      const piece = top.next < top.count ? top.at(top.next++) : void open.pop();
      if (!piece) continue;
      if (top.part.kind === 'object') this.noteMember(top.part, top.next - 1, piece);
      visit(piece, top.times, top.holder);
      if (isPause(steps)) yield progress('Measuring', piece.offset, this.fileBytes);
    }
  }

  report(runtime: Runtime): SizeFindings {
    const { layout, payload, fileBytes } = this;
    const read = this.decoding.rootPiece?.length ?? 0;
    const model = new HeapModel(new SourceStorage(new Design(layout.types), runtime), runtime);
    const population = new Population();
    const rows = new Map<string, TypeRow>();
    for (const [part, { lengths, bytes, ownBytes }] of this.tallies) {
      const type = layout.typeOfPart.get(part);
      const { name } = part.type;
      const row = rows.get(name) ?? {
        name,
        shortName: shortTypeName(name),
        count: 0,
        bytes: 0,
        retainedBytes: 0,
        heapBytes: 0,
      };
      rows.set(
        name,
        Object.assign(row, {
          count: row.count + lengths.count,
          bytes: row.bytes + ownBytes,
          retainedBytes: Math.min(read, row.retainedBytes + bytes),
        }),
      );
      if (!type) continue;
      const storage = model.storage.ofType(type);
      if (part.kind === 'object')
        row.layout =
          storage === REFERENCE
            ? diagram(model.named(type), 'as an object')
            : diagram(model.placer.inline(storage), 'inside its holder');
      if (storage === REFERENCE && !layout.fixedBuffers.has(part)) this.populate(population, part, type, lengths);
    }
    const bytes = model.bytesOf(population, ({ row }, part) => {
      const known = rows.get(row);
      if (known) known.heapBytes += part;
    });
    const parts = [
      { name: 'Values', role: 'payload', bytes: payload, meaning: 'Numbers, and the text of strings' },
      {
        name: 'Counts',
        role: 'framing',
        bytes: read - payload,
        meaning: 'Counts, lengths, padding, and the flags of Nullables',
      },
      { name: 'Not decoded', role: 'other', bytes: fileBytes - read, meaning: 'Bytes after the end of the layout' },
    ] as const;
    return {
      categories: { ...noBytes(), ...Object.fromEntries(parts.map((part) => [part.role, part.bytes])) },
      parts: [...parts],
      types: [...rows.values()].sort((a, b) => b.bytes - a.bytes),
      members: [...this.members.values()].sort((a, b) => b.bytes - a.bytes),
      holders: [],
      duplicateStrings: [],
      findings: [],
      heap: {
        runtime: runtime.name,
        title: runtime.title,
        bytes,
        warnings: heapWarnings(population, model),
        caveats: [],
        basis: 'This is what the declared types take once they are filled, with each collection grown by Add.',
      },
      advice: [],
    };
  }

  private noteMember(holder: ObjectPart, position: number, { offset, length }: Piece): void {
    const member = holder.members[position];
    let row = this.members.get(member);
    if (!row) this.members.set(member, (row = { name: `${holder.type.shortName}.${member.name}`, count: 0, bytes: 0 }));
    row.count++;
    // A member of a recursive type may lie inside one of its own values.
    if (offset < (this.countedTo.get(member) ?? 0)) return;
    this.countedTo.set(member, offset + length);
    row.bytes += length;
  }

  private populate(population: Population, part: Part, type: TypeName, lengths: LengthTally): void {
    const row = typeNameText(type);
    if (part.kind === 'text') return void population.addAll(STRING, lengths);
    if (type.suffix) return void population.addAll({ kind: 'array', element: elementOf(type), row }, lengths);
    const collection = collectionOf(this.layout.types.levelsOf(type)[0].type);
    population.add({ kind: 'named', type: collectionOf(type)?.type ?? type, row }, 0, lengths.count);
    const room = collection && roomOf(collection, row);
    lengths.each((items, times) => room?.(population.add, items, times));
  }
}
