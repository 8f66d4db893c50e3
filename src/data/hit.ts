import type { Place } from '../bytes/span';

export interface Hit extends Place {
  label: string;
  detail: string;
  /** For a value of the data: the label is its path, and these lead to it from the root. */
  isValue?: boolean;
  positions?: number[];
}

export type OnHit = (hit: Hit) => void;
