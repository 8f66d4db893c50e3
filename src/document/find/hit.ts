import type { Place } from '../../decoders/node';

export interface Hit extends Place {
  label: string;
  detail: string;
}

export type OnHit = (hit: Hit) => void;
