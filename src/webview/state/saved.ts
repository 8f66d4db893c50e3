import type { Place } from '../../bytes/span';
import type { TreeId } from '../../document/types';
import { DEFAULT_RUNTIME } from '../../dotnet/heap/runtimes';
import { vscode } from '../host';

export type Tab = TreeId | 'size';

export interface SavedTree {
  open?: string[];
  selected?: string;
  scroll: number;
}

/** An editor's place, which VS Code keeps while it is hidden and across restarts. Add keys; never change one's meaning. */
export interface Saved {
  tab: Tab;
  records: SavedTree;
  objects: SavedTree;
  place?: Place;
  layer?: number;
  hexTop: number;
  /** The tree's share of the width, once the user has set it. */
  split?: number;
  runtime: string;
}

export const saved: Saved = {
  tab: 'records',
  records: { scroll: 0 },
  objects: { scroll: 0 },
  hexTop: 0,
  runtime: DEFAULT_RUNTIME.name,
  ...(vscode.getState() as Partial<Saved> | undefined),
};

export function save(state: Saved): void {
  vscode.setState(state);
}
