/** Bytes that can be read at any offset, such as an open file. */
export interface Source {
  readonly length: number;
  /** Fills `target`, or returns how much of it. It is never asked for more than `length` allows. */
  readInto(target: Uint8Array, offset: number): number | void;
}

/** A range of bytes. Layer 0 is the input, and each wrapper that comes off adds one. */
export interface ByteRange {
  readonly layer: number;
  readonly offset: number;
  readonly length: number;
}

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly layer: number;
  readonly offset: number;
  readonly message: string;
}

export interface Options {
  /** Reads the content as this format, whatever it looks like. */
  as?: 'nrbf' | 'mp3' | 'strings' | (string & {});
  /** Called for each problem that does not stop the reading. */
  onWarning?(problem: Problem): void;
}

/** A value that has not been read yet, and the bytes where it starts. Iterating gives its children. */
export interface Item extends ByteRange, Iterable<Item> {
  /** As `find` and `bytelens export --path` take it. */
  readonly path: string;
  /** As the file names it; empty where it gives none. */
  readonly type: string;
  /** Its members, items or entries. */
  readonly count: number;
  /** By its position from 0. A dictionary's child is an entry, with the members `Key` and `Value`. */
  child(index: number): Item;
  /** Reads it and all that it reaches, as `parse` would. */
  value(): unknown;
}

export interface IndexedFile {
  readonly format: string;
  /** Outermost first. */
  readonly wrappers: readonly string[];
  readonly problems: readonly Problem[];
  readonly root: Item;
  /** The value at a path such as `Players[0].Stats["gold"]`. Throws where there is none. */
  find(path: string): Item;
  /** The value that a byte belongs to, by default in the innermost layer. */
  at(offset: number, layer?: number): Item | undefined;
}
