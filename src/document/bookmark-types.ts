import type { Place, Span } from '../bytes/span';

/** A row of Objects. A row that folds a range has the path of its list. */
export interface RowBookmark {
  key: string;
  /** Absent in a place that an earlier release saved. The key then stays as it is. */
  path?: string;
}

/** Bytes, or a row of Records. */
export interface BytesBookmark {
  layer: number;
  /** The value that the bytes belong to. The first `depth` rows down to its first byte lead to them too. */
  anchor?: { path: string; isReference: boolean; depth: number };
  /** The further rows down to the one that holds the bytes. */
  steps: { name: string; position: number }[];
  /** From the start of that row, where the bytes are not simply the row's. */
  range?: Span;
}

/** VS Code stores these in an editor's place. Add keys; never change one's meaning. */
export type Bookmark = RowBookmark | BytesBookmark;

export interface Found {
  place: Place;
  /** From a top row down to the bookmarked one. */
  keys: string[];
}
