import { LengthTally } from '../../../dotnet/heap/length-tally';
import type { Storage } from '../../../dotnet/heap/storage';
import type { Primitive } from '../../../dotnet/primitives';
import type { DeclaredType } from '../records/records';
import type { Shape } from '../records/shapes';

/** A member with no more distinct strings than this could be an enum. */
export const FEW_VALUES = 16;
/** Texts come again in each stream, so more originals than values are kept. */
const MAX_ORIGINALS = 64 * FEW_VALUES;

/** The strings that are written at one site. */
export class SiteStrings {
  /** In UTF-16 units. */
  readonly lengths = new LengthTally();
  textBytes = 0;
  /** The first record with each text, until there are too many to be an enum's in any number of streams. */
  originals? = new Set<number>();
  /** Those that another site refers to as well, and the bytes that their records take beyond a reference. */
  readonly keptLengths = new LengthTally();
  keptBytes = 0;
  /** The text of strings that are written elsewhere and referred to here, once each. */
  borrowedBytes = 0;

  noteText(original: number): void {
    if (this.originals && this.originals.add(original).size > MAX_ORIGINALS) this.originals = undefined;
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
  /** Records that spell the shape out, and the first of them. */
  described = 0;
  firstDescribed = -1;
  /** Instances that are objects of their own on the heap. */
  onHeap = 0;
  shared = 0;
  /** Records that were counted and not read, since their class has a fixed layout. */
  fixed = 0;
  /** One for each member, or one for an array's elements. */
  readonly sites: Site[];
  /** Of the arrays that the site stands for. */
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
