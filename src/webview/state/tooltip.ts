import { signal } from '@preact/signals';
import type { RowAddress, Tooltip } from '../../document/types';
import { ask } from '../host';
import { runtime } from './file';

const HOVER_MS = 200;

export type Subject = RowAddress | { layer: number; offset: number };

export const tooltip = signal<{ content: Tooltip; anchor: DOMRect } | undefined>(undefined);
/** Opened from the keyboard, the tooltip follows the cursor until Escape. */
export const followsKeyboard = signal(false);

let timer: number | undefined;
let requests = 0;

export function showTooltip(subject: Subject, element: Element, delay = tooltip.peek() ? 0 : HOVER_MS): void {
  const request = ++requests;
  clearTimeout(timer);
  const fetch = async (): Promise<void> => {
    const content = await ('key' in subject
      ? ask('rowTooltip', subject, runtime.peek())
      : ask('byteTooltip', subject.layer, subject.offset, runtime.peek()));
    if (request === requests)
      tooltip.value = content && element.isConnected ? { content, anchor: element.getBoundingClientRect() } : undefined;
  };
  timer = window.setTimeout(() => fetch().catch(hideTooltip), delay);
}

export function hideTooltip(): void {
  requests++;
  clearTimeout(timer);
  tooltip.value = undefined;
}

/** Space turns the keyboard's tooltip on and off, and Escape off. Returns whether the key was one of them. */
export function handleTooltipKey({ key }: KeyboardEvent): boolean {
  if (key !== ' ' && !(key === 'Escape' && (followsKeyboard.value || tooltip.value))) return false;
  followsKeyboard.value = key === ' ' && !followsKeyboard.value;
  hideTooltip();
  return true;
}

export function dismissTooltip(): void {
  followsKeyboard.value = false;
  hideTooltip();
}
