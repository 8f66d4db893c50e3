import { LengthTally } from '../../../dotnet/heap/length-tally';
import type { Storage } from '../../../dotnet/heap/storage';
import type { Primitive } from '../../../dotnet/primitives';
import type { DeclaredType } from '../records/records';
import type { Shape } from '../records/shapes';

/** A member with no more distinct strings than this could be an enum. */
export const MAX_ENUM_VALUES = 16;
/** An original is the first record with a text. Each stream has its own, so this allows for 64 streams. */
const MAX_ORIGINALS = 64 * MAX_ENUM_VALUES;

/** The strings that are written at one site. */
export class SiteStrings {
  /** In UTF-16 units. */
  readonly lengths = new LengthTally();
  textBytes = 0;
  /** The first record with each text. Absent once there are too many for the site to be an enum. */
  originals? = new Set<number>();
  /** The strings that must stay because another site refers to them, and their bytes beyond a reference. */
  readonly keptLengths = new LengthTally();
  keptBytes = 0;
  /** The text of strings that are written elsewhere and referred to here, once each. */
  borrowedBytes = 0;

  noteText(original: number): void {
    if (!this.originals) return;
    this.originals.add(original);
    if (this.originals.size > MAX_ORIGINALS) this.originals = undefined;
  }
}

/** One member in all objects of a class, or the elements in all arrays of a type that the user could change. */
export class Site {
  bytes = 0;
  /** The part of `bytes` that is strings and structs written in place. */
  nestedBytes = 0;
  nulls = 0;
  nullBytes = 0;
  references = 0;
  /** Those to an object of exactly the declared class. */
  exactReferences = 0;
  strings?: SiteStrings;

  constructor(readonly declared: DeclaredType) {}
}

export class ShapeTally {
  bytes = 0;
  /** How many records describe the shape in full, and the first of them. */
  described = 0;
  firstDescribed = -1;
  /** Instances that are objects of their own on the heap. */
  onHeap = 0;
  shared = 0;
  /** Records that were counted and not read, since all members of their class have a fixed width. */
  fixed = 0;
  /** One for each member, or one for an array's elements. */
  readonly sites: Site[];
  /** For an array type, the lengths of the arrays that the user could change. */
  readonly lengths = new LengthTally();

  constructor(
    shape: Shape,
    readonly storages: Storage[],
  ) {
    this.sites = (shape.kind === 'array' ? [shape.element] : shape.members).map((declared) => new Site(declared));
  }
}

/** An object[] that holds nothing but boxes of one type, and nulls. */
export interface BoxArray {
  record: number;
  primitive: Primitive;
  boxes: number;
  boxBytes: number;
}
