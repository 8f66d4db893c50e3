import type { Place } from '../bytes/span';
import type { Role } from '../decode/node';
import type { Placed } from '../dotnet/heap/object-layout';

/** Which instances a row or a tile of the report stands for. */
export type Subject =
  | { type: string; member?: string }
  | { boxed: number }
  | { copiesOf: number }
  | { tile: Required<Zoom>; measure: Measure };

/** A type in memory. */
export interface HeapRow {
  /** The full name, as the file has it. */
  name: string;
  shortName: string;
  count: number;
  heapBytes: number;
  /** Of one instance; absent for strings and arrays. */
  layout?: { caption: string; fields: Placed[] };
}

export interface TypeRow extends HeapRow {
  /** Absent where its instances cannot be listed. */
  subject?: Subject;
  /** Its own records, without the objects and strings written inside them. */
  bytes: number;
  /** What would leave the file with every instance. */
  retainedBytes: number;
}

export interface MemberRow {
  name: string;
  subject?: Subject;
  count: number;
  /** The member's values, with all that only this member holds. */
  bytes: number;
}

/** An object that retains much of the file. */
export interface Holder {
  place: Place;
  path: string;
  type: string;
  retainedBytes: number;
}

export interface DuplicateString {
  text: string;
  subject: Subject;
  count: number;
  wastedBytes: number;
}

export interface Advice {
  id: string;
  title: string;
  detail: string;
  /** What it takes: a line, a few, or a rewrite of all that uses the data. */
  effort: 'line' | 'small' | 'rewrite';
  risk: string;
  /** The change, in a line or two of C#. */
  code: string;
  /** Bytes saved; negative where the advice costs there. */
  fileBytes: number;
  heapBytes: number;
}

/** A type whose size on the heap is unsure. */
export interface Caveat {
  type: string;
  message: string;
}

export interface HeapReport {
  runtime: string;
  title: string;
  bytes: number;
  warnings: string[];
  caveats: Caveat[];
  /** A sentence on what the figure measures. Absent for the usual case, the objects of a loaded stream. */
  basis?: string;
  /** The runtime that the file's names point to, where that is not the default. */
  likely?: { runtime: string; reason: string };
}

export interface SizePart {
  name: string;
  /** What `size --json` calls it. Absent where the parts say no more than the categories. */
  key?: string;
  role: Role;
  bytes: number;
  meaning?: string;
}

export interface SizeReport {
  format: string;
  /** The answer, in one sentence. */
  headline: string;
  /** Of the content, inside any wrappers. */
  bytes: number;
  storedBytes: number;
  wrappers: string[];
  damaged: boolean;
  categories: Record<Role, number>;
  /** The part of the payload that is a DataTable's XML around its cells. */
  markupBytes?: number;
  /** The same bytes, in the format's own terms. */
  parts: SizePart[];
  types: TypeRow[];
  members: MemberRow[];
  holders: Holder[];
  /** The most wasteful ones. */
  duplicateStrings: DuplicateString[];
  /** Sentences on shared objects, repeated strings and spare capacity. */
  findings: string[];
  heap?: HeapReport;
  /** What the treemap can show. None where there is no treemap. */
  measures: Measure[];
  advice: Advice[];
  /** Absent until they are worked out. */
  formats?: OtherFormat[];
}

/** What the data would take as some other writer writes it. */
export interface OtherFormat {
  id: 'gzip' | 'json' | 'messagepack' | 'protobuf';
  name: string;
  bytes: number;
  assumes: string;
  /** Why the figure is only a guess for this data. */
  doubts: string[];
}

/** Up to this size, the other formats are worked out without the user asking. */
export const QUICK_FORMATS_BYTES = 2_000_000;

export type Measure = 'file' | 'heap';

/** A tile of the treemap: one object with all that it retains, the rest of one type under a parent, or one member of all those. */
export interface Tile {
  label: string;
  type: string;
  path: string;
  bytes: number;
  /** Absent for one object that retains nothing. */
  zoom?: Zoom;
  /** Absent for a tile of many. */
  place?: Place;
  children: Tile[];
}

/** Names a tile by the way to it, so that it is found again in a file that has been rewritten. */
export interface Zoom {
  /** The steps from the root to one object. */
  path: string[];
  /** That object's children of one type, without the `skipped` largest. `steps` lead on to a member of theirs. */
  group?: { type: string; skipped: number; steps: string[] };
}

export const CATEGORY_MEANINGS: Record<Role, string> = {
  payload: 'The values: numbers, and the text of strings',
  typeMetadata: 'Names and types of classes and members',
  references: 'The id of each object and each reference',
  framing: 'Record types, lengths and nulls',
  other: 'Bytes outside any stream, or after damage',
};

export const CATEGORY_NAMES: Record<Role, string> = {
  payload: 'Payload',
  typeMetadata: 'Type metadata',
  references: 'References',
  framing: 'Framing',
  other: 'Not decoded',
};

export function noBytes(): Record<Role, number> {
  return { payload: 0, typeMetadata: 0, references: 0, framing: 0, other: 0 };
}

/** What differs by format. */
export type SizeFindings = Pick<
  SizeReport,
  | 'categories'
  | 'markupBytes'
  | 'parts'
  | 'types'
  | 'members'
  | 'holders'
  | 'duplicateStrings'
  | 'findings'
  | 'heap'
  | 'measures'
  | 'advice'
>;
