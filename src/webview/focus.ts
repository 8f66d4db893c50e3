/** The control that had the focus when the editor last lost it. */
let lastFocused: Element | null = null;

export function focusView(): void {
  document.querySelector<HTMLElement>('[role=treegrid], .data-grid, .size-view')?.focus({ preventScroll: true });
}

/** Takes the focus only if VS Code has given it to this editor and no control has it. */
export function focusViewIfIdle(): void {
  if (document.hasFocus() && document.activeElement === document.body) focusView();
}

/** VS Code returns the focus to the page as a whole, as when the palette closes. This passes it to the last control. */
export function keepFocus(): void {
  document.addEventListener('focusin', ({ target }) => {
    lastFocused = target as Element;
  });
  window.addEventListener('focus', () =>
    setTimeout(() => {
      const isIdle = document.hasFocus() && document.activeElement === document.body;
      if (isIdle && lastFocused instanceof HTMLElement && lastFocused.isConnected)
        lastFocused.focus({ preventScroll: true });
      else focusViewIfIdle();
    }),
  );
}
