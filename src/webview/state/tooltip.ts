import { signal } from '@preact/signals';
import type { Tooltip, TooltipSubject } from '../../document/types';
import { ask, JobSlot } from '../host';
import { runtime } from './file';

const HOVER_MS = 200;
/** A tooltip waits this long for its path in the data. One that takes longer is added when it comes. */
const PATH_WAIT_MS = 60;

export const tooltip = signal<{ content: Tooltip; dataPath?: string; anchor: DOMRect } | undefined>(undefined);
/** Opened from the keyboard, the tooltip follows the cursor until Escape. */
export const followsKeyboard = signal(false);

const locating = new JobSlot();
let timer: number | undefined;
let requests = 0;

export function showTooltip(subject: TooltipSubject, element: Element, delay = tooltip.peek() ? 0 : HOVER_MS): void {
  const request = ++requests;
  clearTimeout(timer);
  const fetch = async (): Promise<void> => {
    const asked =
      'key' in subject
        ? ask('rowTooltip', subject, runtime.peek())
        : ask('byteTooltip', subject.layer, subject.offset, runtime.peek());
    const path = locating.run((job) => ask('dataPathOf', job, subject)).catch(() => undefined);
    const content = await asked;
    const show = (dataPath?: string): void => {
      if (request !== requests) return;
      const anchor = element.getBoundingClientRect();
      tooltip.value = content && element.isConnected ? { content, dataPath, anchor } : undefined;
    };
    const pathTimeout = window.setTimeout(() => show(), PATH_WAIT_MS);
    show(await path);
    clearTimeout(pathTimeout);
  };
  timer = window.setTimeout(() => {
    fetch().catch(hideTooltip);
  }, delay);
}

export function hideTooltip(): void {
  requests++;
  clearTimeout(timer);
  locating.cancel();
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
