import type { Encoding } from '../bytes/encodings';
import type { Place } from '../bytes/span';
import type { ExportRequest } from '../data/export';
import type { Slice } from '../decode/slices';
import type { CellRange, DocumentEvents, Queries, Row, RowAddress, TableRequest } from '../document/types';
import type { TypeQuestion } from '../size/of-type/type-report';
import type { SizeReport } from '../size/report';

export interface Selection {
  /** The layer that the hex view shows. */
  layer?: number;
  place?: Place;
  /** The byte under the cursor. */
  cursor?: number;
  /** Absent for a range of bytes that is no row. */
  row?: Row & RowAddress;
  table?: TableSelection;
}

export interface TableSelection {
  /** What the Table view shows, and the cells that are selected there. */
  request: TableRequest;
  range?: CellRange;
  /** The same table with any sort or filter that the worker has not finished yet. */
  wanted: TableRequest;
  /** Of the cell under the cursor. */
  path?: string;
  content?: Slice;
}

/** The views that a file can open on. */
export const FIRST_VIEWS = ['objects', 'table', 'records'] as const;
export type FirstView = (typeof FIRST_VIEWS)[number];

export interface ViewPreferences {
  firstView: FirstView;
  /** Absent for as many as fit. */
  bytesPerRow?: number;
  runtime: string;
  showsInspector: boolean;
  showsWelcome: boolean;
}

export interface EarlierSize {
  uri: string;
  name: string;
  report: SizeReport;
}

export type ViewAction =
  | { kind: 'size' | 'find' | 'referrers' | 'otherTree' | 'objects' | 'table' | 'inspector' }
  | { kind: 'goTo'; place: Place };

/** The commands that the webview may run. */
export const VIEW_COMMANDS = [
  'decodeAs',
  'goToOffset',
  'copyValue',
  'copyHex',
  'openBytes',
  'saveBytes',
  'openText',
] as const;

/** An error does not survive the webview's messages, so its message is sent as a result. */
export type Answer = { value: unknown } | { error: string };

/** What the webview asks of the extension. */
export interface HostCalls {
  ready(): { fileName: string };
  query(name: keyof Queries, args: unknown[]): Promise<Answer>;
  command(name: (typeof VIEW_COMMANDS)[number]): void;
  copy(text: string): void;
  /** Takes the `errorReport` of an unexpected error in the webview. */
  logError(report: string): void;
  /** Asks which, unless it is given. */
  chooseForm(form?: string): void;
  chooseCodePage(codePage: Encoding): void;
  retry(): void;
  proposeLayout(): void;
  editLayout(): void;
  openAsText(): void;
  /** A file that has just been opened holds nothing but text. */
  foundPlainText(hasFocus: boolean): void;
  /** The size report of another file: the one at `uri`, or else one that the user picks. */
  sizeOfEarlier(runtime: string, uri?: string): Promise<EarlierSize | undefined>;
  exportTable(request: TableRequest): void;
  saveCover(content: Slice): void;
  endWelcome(opensWalkthrough: boolean): void;
  /** The next file opens on it. */
  rememberView(view: FirstView): void;
  rememberInspector(isOpen: boolean): void;
}

/** What the extension asks of the webview. */
export interface ViewCalls extends DocumentEvents {
  /** The file is being read afresh. Unless it `isRewritten`, its bytes are the same. */
  reloading(isRewritten: boolean): void;
  preferred(preferences: ViewPreferences): void;
  selection(): Promise<Selection>;
  perform(action: ViewAction): void;
}

/** The value of the data that is selected, if one is. */
export function subjectIn({ row, table }: Selection): ExportRequest | undefined {
  const path = table?.path ?? row?.path;
  if (path !== undefined) return { path };
  return row?.record === undefined ? undefined : { record: row.record };
}

/** Where the names of types are looked up from. VS Code stores this with the panel, under the key `home`. */
export interface TypeScope {
  uri: string;
  /** The full name of the type that the cursor was in. */
  within?: string;
}

/** What the view of a type's size asks of the extension. */
export interface TypeHostCalls {
  /** The type that it opens on. */
  ready(): string;
  lookUp(type: string): Promise<{ home: TypeScope } & ({ question: TypeQuestion } | { error: string })>;
  logError(report: string): void;
  copy(text: string): void;
}

export interface TypeViewCalls {
  sourceChanged(): void;
}
