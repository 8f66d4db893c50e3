// The table that is on screen. It changes only once the worker has the next one ready.
import { signal } from '@preact/signals';
import type { TableInfo } from '../../document/types';
import { saved } from './saved';

export const request = signal(saved.table.request);
export const info = signal<TableInfo | undefined>(undefined);
