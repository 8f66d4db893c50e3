import type { Place } from '../../bytes/span';
import type { Bookmark } from '../../document/bookmark-types';
import type { CellCursor, FindMode, Search, TableRequest, TreeId } from '../../document/types';
import type { ViewPreferences } from '../../extension/view-protocol';
import type { Measure, Zoom } from '../../size/report';
import { vscode } from '../host';

export type Tab = TreeId | 'table' | 'size';

export interface SavedTree {
  open?: string[];
  /** In Objects, the path of each open row. */
  paths?: (string | null)[];
  /** What the file was decoded as when those rows were opened. */
  format?: string;
  selected?: string;
  scroll: number;
  /** In pixels, once the user has set them. */
  widths?: ColumnWidths;
}

export type ColumnWidths = Record<string, number>;

export interface SavedTable {
  request?: TableRequest;
  widths: ColumnWidths;
  top: number;
  left: number;
  cursor?: CellCursor;
  /** The path of the cursor's row. It counts for more than the cursor's position. */
  rowPath?: string;
  /** As it is typed, which may be no valid filter. */
  filterText?: string;
}

/** What is selected, in a form that outlasts a rewrite of the file. */
export interface Mark {
  bookmark: Bookmark;
  /** Whether a row is selected with the bytes. */
  hasRow: boolean;
  /** From the first selected byte. */
  cursor: number;
}

/** One level of the treemap's zoom. The top has no `zoom`. */
export interface TrailStep {
  title: string;
  zoom?: Zoom;
}

export interface SavedTreemap {
  measure: Measure;
  trail: TrailStep[];
}

export interface SavedFind {
  text: string;
  mode: FindMode;
  /** The list of results, if it is open. */
  results?: { title: string; search: Search; current: number };
}

/** An editor's place, which VS Code keeps while it is hidden and across restarts. Add keys; never change one's meaning. */
export interface Saved {
  /** Absent in version 1, whose keys in `objects` are those of the stored members. */
  version?: 2;
  tab: Tab;
  records: SavedTree;
  objects: SavedTree;
  table: SavedTable;
  find: SavedFind;
  place?: Place;
  cursor?: number;
  /** It counts for more than `place`, `cursor` and the selected rows. */
  mark?: Mark;
  layer?: number;
  hexTop: number;
  /** The tree's share of the width, once the user has set it. */
  split?: number;
  runtime: string;
  /** The URI of the file whose size report this one's is compared with. */
  earlier?: string;
  treemap?: SavedTreemap;
  inspector: { isOpen?: boolean; isBigEndian?: boolean };
}

/** As they were when the editor was opened. */
export const firstPreferences = JSON.parse(document.body.dataset.preferences ?? '') as ViewPreferences;

const stored = vscode.getState() as Partial<Saved> | undefined;

/** The file has just been opened, and is not restored. */
export const isFresh = stored === undefined;

export const saved: Saved = {
  version: isFresh ? 2 : undefined,
  tab: 'records',
  table: { widths: {}, top: 0, left: 0 },
  find: { text: '', mode: 'values' },
  records: { scroll: 0 },
  objects: { scroll: 0 },
  hexTop: 0,
  runtime: firstPreferences.runtime,
  inspector: {},
  ...stored,
};

export function save(state: Saved): void {
  vscode.setState(state);
}
