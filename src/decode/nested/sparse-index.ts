// A sparse index of values that lie inside one another. It keeps only the containers that are long, and checkpoints
// among their children. Anything shorter is walked again when it is asked for, so a file of millions of small values
// takes about one checkpoint for each KiB.
import { lastAtMost } from '../../bytes/columns';
import { Checkpoints } from './checkpoints';

/** A walker pauses for `note` this often, so every longer container is in the index. */
export const BYTES_PER_NOTE = 1024;

/** A long container. Its `type` tells it from others that start at the same byte. */
export interface Extent<Type> {
  type: Type;
  start: number;
  /** Absent while it is being read. */
  end?: number;
  /** Damage has ended it early. */
  isCut?: boolean;
  /** How many of its children have been begun. */
  begun: number;
  checkpoints?: Checkpoints;
}

/** An entry of a walker's stack. */
export interface OpenContainer<Type> {
  type: Type;
  start: number;
  begun: number;
  /** Where the last child that was begun starts; negative where that is not known. */
  childStart: number;
  /** Set by the index. A walker that reuses the entry must clear it. */
  extent?: Extent<Type>;
}

export interface WalkerState<Type> {
  /** Outermost first. Entries from `depth` on are spare. */
  readonly stack: readonly OpenContainer<Type>[];
  readonly depth: number;
  readonly offset: number;
}

export class SparseIndex<Type> {
  /** Everything before it has been read. */
  frontier = 0;
  /** In the order of their starts. */
  private readonly extents: Extent<Type>[] = [];
  /** The containers above this depth have not begun a child since the last note. */
  private settledDepth = 0;

  /** Children of one width are found by arithmetic, and need no checkpoints. */
  constructor(private readonly needsCheckpoints: (type: Type) => boolean = () => true) {}

  get count(): number {
    return this.extents.length;
  }

  find(type: Type, start: number): Extent<Type> | undefined {
    const { extents } = this;
    const last = lastAtMost(extents.length, (i) => extents[i].start, start);
    for (let i = last; extents[i]?.start === start; i--) if (extents[i].type === type) return extents[i];
    return undefined;
  }

  /** Records the containers that are open. From then on, the index answers for all bytes before the walker. */
  note({ stack, depth, offset }: WalkerState<Type>): void {
    for (let level = Math.max(0, Math.min(this.settledDepth, depth) - 1); level < depth; level++) {
      const open = stack[level];
      const { type, start, begun, childStart } = open;
      if (!open.extent) {
        open.extent = { type, start, begun };
        this.extents.push(open.extent);
      }
      open.extent.begun = begun;
      // The first child needs no checkpoint.
      if (begun < 2 || childStart < 0 || !this.needsCheckpoints(type)) continue;
      open.extent.checkpoints ??= new Checkpoints();
      open.extent.checkpoints.add(begun - 1, childStart);
    }
    this.settledDepth = depth;
    this.frontier = offset;
  }

  /** `depth` containers stay open. */
  close({ extent, begun }: OpenContainer<Type>, end: number, depth: number): void {
    if (depth < this.settledDepth) this.settledDepth = depth;
    if (!extent) return;
    if (end - extent.start < BYTES_PER_NOTE && this.extents.at(-1) === extent) {
      this.extents.pop();
    } else {
      extent.end = end;
      extent.begun = begun;
    }
  }

  /** After damage: ends each open container where the walker stands, so that all that was read of them stays. */
  cutOff(walker: WalkerState<Type>): void {
    this.note(walker);
    for (const { extent } of walker.stack.slice(0, walker.depth))
      if (extent) Object.assign(extent, { end: walker.offset, isCut: true });
    this.settledDepth = 0;
  }

  /** A container that is still being read reaches as far as the index has come. */
  endOf(extent: Extent<Type>): number {
    return extent.end ?? this.frontier;
  }
}
