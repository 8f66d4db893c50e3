import { shortcutOf } from './shortcuts';
import { notice } from './state/file';
import { step } from './state/results';
import { history } from './state/selection';
import { goBack } from './state/views';

export const READ_ONLY = 'This editor is read-only: ByteLens never changes a file.';

/** The keys that mean the same in every view, where no view has taken them. */
export function handleEditorKey(event: KeyboardEvent): void {
  if (!performKey(event)) return;
  event.preventDefault();
  // VS Code hears a webview's keys too, and on Windows Alt+Left is its own Go Back.
  event.stopPropagation();
}

/** Returns whether the key was used up. */
function performKey(event: KeyboardEvent): boolean {
  const { key, target } = event;
  if (key === 'F3') {
    step(event.shiftKey ? -1 : 1);
    return true;
  }
  const isInField = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
  if (isInField || event.defaultPrevented) return false;
  const isAltLeft = key === 'ArrowLeft' && event.altKey && !event.shiftKey;
  if ((key === 'Backspace' || isAltLeft) && history.value.length > 0) {
    goBack();
    return true;
  }
  if (isEdit(event)) notice.value = READ_ONLY;
  return false;
}

function isEdit(event: KeyboardEvent): boolean {
  const { key, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey) return ['v', 'x'].includes(shortcutOf(event) ?? '');
  return !altKey && (/^\S$/u.test(key) || ['Backspace', 'Delete', 'F2'].includes(key));
}
