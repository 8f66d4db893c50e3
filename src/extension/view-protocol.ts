import type { Place } from '../bytes/span';
import type { DocumentEvents, Queries, Row, RowAddress } from '../document/types';

export interface Selection {
  /** The layer that the hex view shows. */
  layer?: number;
  place?: Place;
  /** The byte under the cursor. */
  cursor?: number;
  /** Absent for a range of bytes that is no row. */
  row?: Row & RowAddress;
}

export type ViewAction = { kind: 'size' | 'find' | 'referrers' | 'otherTree' } | { kind: 'goTo'; place: Place };

/** The commands that the webview may run. */
export const VIEW_COMMANDS = ['decodeAs', 'goToOffset', 'copyValue', 'copyHex', 'openBytes', 'exportJson'] as const;

/** An error does not survive the webview's messages, so its words travel as a result. */
export type Answer = { value: unknown } | { error: string };

/** What the webview asks of the extension. */
export interface HostCalls {
  ready(): { fileName: string };
  query(name: keyof Queries, args: unknown[]): Promise<Answer>;
  command(name: (typeof VIEW_COMMANDS)[number]): void;
  copy(text: string): void;
  /** Asks which, unless it is given. */
  chooseForm(form?: string): void;
  retry(): void;
  openAsText(): void;
}

/** What the extension asks of the webview. */
export interface ViewCalls extends DocumentEvents {
  /** The file is being read afresh. */
  reloading(): void;
  selection(): Selection;
  perform(action: ViewAction): void;
}
