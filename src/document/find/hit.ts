import type { Place } from '../../bytes/span';

export interface Hit extends Place {
  label: string;
  detail: string;
}

export type OnHit = (hit: Hit) => void;
