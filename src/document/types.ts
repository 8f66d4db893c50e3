import type { Encoding } from '../bytes/encodings';
import type { Place } from '../bytes/span';
import type { Progress } from '../bytes/task';
import type { Hit } from '../data/hit';
import type { TableChoice } from '../data/table/candidates';
import type { Figures } from '../data/table/figures';
import type { Picture } from '../data/value';
import type { Role } from '../decode/node';
import type { Slice } from '../decode/slices';
import type { StringReading } from '../decode/string-forms';
import type { LayoutRequest } from '../dotnet/csharp/layout-request';
import type { AudioClip, Decoding, Guess, Timeline } from '../formats/format';
import type { Measure, OtherFormat, SizeReport, Subject, Tile, Zoom } from '../size/report';
import type { Bookmark, BytesBookmark, Found, RowBookmark } from './bookmark-types';
import type { DecodeAs, LayerProblem } from './content';

export type TreeId = 'records' | 'objects';

export interface Summary {
  state: 'reading' | 'paused' | 'done';
  progress?: Progress;
  /** Absent until the format is known. */
  format?: string;
  title: string;
  /** The user chose the format. */
  isChosen: boolean;
  /** The file first. Each is named after the wrapper that it is, or the format. */
  layers: { name: string; length: number }[];
  container?: string;
  guess?: Guess;
  showsOnly?: Decoding['showsOnly'];
  adjustableBy?: Decoding['adjustableBy'];
  suggestedForm?: string;
  suggestedCodePage?: Encoding;
  /** There are Objects to show, once the file is indexed. */
  hasData: boolean;
  /** The tables near the root, the likeliest first. */
  tables: TableChoice[];
  /** The whole size of every value is known. */
  hasSizes: boolean;
  /** Its bytes take each of the roles, so their colours need a legend. */
  hasRoles: boolean;
  /** Present for audio. */
  audioCaptions?: string[];
  /** Present for plain text. */
  textEncoding?: string;
  facts: [label: string, value: string][];
  problems: LayerProblem[];
}

export interface RowAddress {
  tree: TreeId;
  /** The empty key is above the top rows. */
  key: string;
}

export interface Row extends Place {
  key: string;
  name: string;
  value: string;
  type?: string;
  role: Role;
  kind: 'field' | 'text' | 'bits' | 'range';
  expandable: boolean;
  link?: Place;
  content?: Slice;
  record?: number;
  /** In Objects a value's whole size, and elsewhere its length. */
  size?: number;
  /** In Objects. */
  path?: string;
  isTable?: boolean;
  isPicture?: boolean;
  isLongText?: boolean;
}

/** The rows that were opened, each with its children. */
export interface Expansion {
  opened: [key: string, rows: Row[]][];
  isWhole: boolean;
}

/** A picture's bytes are absent where a browser cannot draw them. */
export interface RowPicture {
  picture?: Picture;
  name: string;
  size: number;
  /** The picture that is drawn is arranged differently from the bytes that are saved, as for an image list. */
  isRedrawn: boolean;
}

/** A table as the user has arranged it. */
export interface TableRequest {
  path: string;
  filter: string;
  sort?: { title: string; isDescending: boolean };
}

export interface TableInfo {
  /** Its rows, and those that pass the filter. */
  total: number;
  shown: number;
  rowType: string;
  columns: { title: string; isNumeric: boolean; characters: number }[];
  /** Every row has been searched for columns. */
  isScanned: boolean;
  note?: string;
}

export interface Cell {
  kind: 'number' | 'text' | 'null' | 'nested';
  text: string;
}

export interface TableRow {
  label: string;
  /** Absent where the row has no such member. */
  cells: (Cell | undefined)[];
}

/** A cell by its row's position as shown. With no title, the whole row. */
export interface CellCursor {
  position: number;
  title?: string;
}

export interface CellTarget {
  place: Place;
  path: string;
  rowPath: string;
  /** For a `byte[]` or a picture. */
  content?: Slice;
}

/** Rows by their positions as shown, from `from` up to `to`. */
export interface CellRange {
  from: number;
  to: number;
  titles: string[];
}

/** A byte's mark is its role's position in ROLES, with this bit set where a field starts. */
export const FIELD_START = 0x80;

export interface Page {
  offset: number;
  data: Uint8Array;
  marks: Uint8Array;
}

/** A row, or a byte. */
export type TooltipSubject = RowAddress | { layer: number; offset: number };

export interface Tooltip extends Place {
  /** The names of the rows from the top down. */
  path: string[];
  /** Set for a row in Objects, whose path in the data says the same as `path`. */
  isValue: boolean;
  type?: string;
  fullType?: string;
  value: string;
  meaning?: string;
  working?: string;
  heap?: string;
  bits?: { name: string; digits: string; meaning?: string; marked: boolean }[];
  /** For a byte that no decoder owns. */
  readings?: [label: string, value: string][];
  picture?: Picture;
}

export type FindMode = 'values' | 'records' | 'text' | 'hex';
export type Search = { find: string; mode: FindMode } | { referrersOf: number } | { instancesOf: Subject };

/** The most characters that VS Code's text and diff editors take. */
export const MAX_TEXT = 50_000_000;

/** The most bytes that are copied to the clipboard as text. */
export const MAX_COPIED = 16 << 20;

/** A search stops at this many, and says so. */
export const MAX_HITS = 10_000;

/** Names a long call, to follow its progress or cancel it. A cancelled call gives `undefined`. */
export type Job = string;

/** What the editor may ask of an open file. */
export interface Queries {
  summary(): Summary;
  setIndexing(running: boolean): void;
  rows(parent: RowAddress): Row[];
  /** The rows to open so that a small file's values are in view. */
  firstOpen(tree: TreeId): string[];
  /** The keys from a top row down to the row for `place`; none where the tree has no such row. */
  locate(job: Job, tree: TreeId, place: Place): Promise<string[] | undefined>;
  /** The same in Objects, for a hit's positions or for a path. */
  keysTo(job: Job, target: number[] | string): Promise<string[] | undefined>;
  /** The keys in Objects of the rows that version 1 of a saved place names, each with those of the rows above it. */
  migrateKeys(keys: string[]): string[][];
  bookmarkBytes(job: Job, place: Place, key?: string): Promise<BytesBookmark | undefined>;
  /** Gives `null` for what the file no longer holds. */
  findBookmark(job: Job, bookmark: Bookmark): Promise<Found | null | undefined>;
  /** Today's keys of the rows that the file still holds. */
  findRows(job: Job, bookmarks: RowBookmark[]): Promise<string[] | undefined>;
  expandAll(row: RowAddress, maxRows: number): Expansion;
  /** Works out the whole size of every value. */
  measure(job: Job): Promise<true | undefined>;
  rowPicture(row: RowAddress): RowPicture | undefined;
  table(job: Job, request: TableRequest, scansAll: boolean): Promise<TableInfo | undefined>;
  tableRows(
    job: Job,
    request: TableRequest,
    from: number,
    to: number,
    titles: string[],
  ): Promise<TableRow[] | undefined>;
  cellTarget(job: Job, request: TableRequest, position: number, title?: string): Promise<CellTarget | undefined>;
  /** The shown cell that a byte or a path belongs to. Gives `null` where there is none. */
  cellAt(job: Job, request: TableRequest, target: Place | string): Promise<CellCursor | null | undefined>;
  /** Where a row, by its stored position, is shown. */
  positionOfRow(job: Job, request: TableRequest, row: number): Promise<number | undefined>;
  figures(job: Job, request: TableRequest, title: string): Promise<Figures | undefined>;
  page(place: Place): Page;
  bytes(slice: Slice): Uint8Array;
  byteTooltip(layer: number, offset: number, runtime?: string): Tooltip | undefined;
  rowTooltip(row: RowAddress, runtime?: string): Tooltip;
  /** The path in the data, where there is one. It is asked for apart from the tooltip, since it may take longer. */
  dataPathOf(job: Job, subject: TooltipSubject): Promise<string | undefined>;
  /** What "Copy value" and "Copy path" take. An object or raw data has no value of its own. */
  rowText(row: RowAddress): { value?: string; path: string };
  /** Hits come as events. Gives whether the search stopped at MAX_HITS. */
  search(job: Job, search: Search): Promise<{ stoppedEarly: boolean } | undefined>;
  size(job: Job, runtime: string): Promise<SizeReport | undefined>;
  otherFormats(job: Job): Promise<OtherFormat[] | undefined>;
  /** The heap's bytes are for the runtime of the last `size`. Gives `null` for what the file no longer holds. */
  tile(job: Job, measure: Measure, zoom?: Zoom): Promise<Tile | null | undefined>;
  stringsAt(layer: number, offset: number): StringReading[];
  timeline(): Timeline | undefined;
  secondsAt(offset: number): number | undefined;
  audio(offset: number): AudioClip | undefined;
  cancel(job: Job): void;
}

export interface DocumentEvents {
  changed(summary: Summary): void;
  progressed(job: Job, progress: Progress, hits: Hit[]): void;
  /** The file cannot be read on. `isPassing` means that another program is changing it, so a retry may work. */
  failed(message: string, isPassing?: boolean): void;
}

export interface OpenOptions extends DecodeAs {
  /** Of the file, or of the part that is opened. */
  name?: string;
  /** Each narrows the file to a range in one of its layers, which is then a file of its own. */
  slices?: Slice[];
  /** The layout of the file itself. */
  fileLayout?: LayoutRequest;
  /** The layout of what the slices leave of it. */
  partLayout?: LayoutRequest;
}
