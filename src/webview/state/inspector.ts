import { computed, signal } from '@preact/signals';
import { host } from '../host';
import { summary } from './file';
import { firstPreferences, saved } from './saved';

/** What the user has chosen in this editor. */
export const inspectorChoice = signal(saved.inspector.isOpen);
export const isBigEndian = signal(saved.inspector.isBigEndian ?? false);

/** There is nothing to show but the bytes. */
export const isBare = computed(() => {
  const { showsOnly, hasData } = summary.value ?? {};
  return showsOnly !== undefined && !hasData;
});

export const showsInspector = computed(
  () => inspectorChoice.value ?? (isBare.value || firstPreferences.showsInspector),
);

/** Beside decoded data, the choice also holds for the next file. */
export function toggleInspector(): void {
  inspectorChoice.value = !showsInspector.value;
  if (!isBare.value) void host.rememberInspector(inspectorChoice.value);
}
