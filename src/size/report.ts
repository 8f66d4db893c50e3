import type { Format } from '../decoders/decoder';
import type { Role } from '../decoders/node';
import type { Placed } from '../dotnet/heap/layout';

/** Which instances a row of the report stands for. */
export type Subject = { type: string; member?: string } | { boxed: number } | { copiesOf: number };

export interface TypeRow {
  /** As written. */
  name: string;
  shortName: string;
  subject: Subject;
  count: number;
  /** Its own records, without the objects and strings written inside them. */
  bytes: number;
  /** What would leave the file with every instance. */
  retainedBytes: number;
  heapBytes: number;
  /** Of one instance; absent for strings and arrays. */
  layout?: { caption: string; fields: Placed[] };
}

export interface MemberRow {
  name: string;
  subject: Subject;
  count: number;
  /** The member's values, with what is written inside them. */
  bytes: number;
}

export interface Holder {
  record: number;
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
  /** Bytes saved; negative where the advice costs there. */
  fileBytes: number;
  heapBytes: number;
}

export interface HeapReport {
  runtime: string;
  title: string;
  bytes: number;
  warnings: string[];
  /** What the stream cannot reveal. */
  caveats: string[];
}

export interface SizeReport {
  format: Format;
  /** The answer, in one sentence. */
  headline: string;
  /** Of the content, inside any wrappers. */
  bytes: number;
  storedBytes: number;
  wrappers: string[];
  damaged: boolean;
  categories: Record<Role, number>;
  /** The same bytes, in the format's own terms. */
  parts: { name: string; role: Role; bytes: number }[];
  types: TypeRow[];
  members: MemberRow[];
  holders: Holder[];
  /** The most wasteful ones. */
  duplicateStrings: DuplicateString[];
  /** Sentences on shared objects, repeated strings and spare capacity. */
  findings: string[];
  heap?: HeapReport;
  advice: Advice[];
}

/** A tile of the treemap: one object with all that it retains, or the rest of one type under the same holder. */
export interface Tile {
  label: string;
  type: string;
  path: string;
  bytes: number;
  /** Absent for a tile that cannot be entered. */
  zoom?: Zoom;
  record?: number;
  children: Tile[];
}

export interface Zoom {
  record: number;
  /** Only the children of this type, after the `skip` largest. */
  type?: string;
  skip?: number;
}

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
