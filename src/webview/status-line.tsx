import type { JSX } from 'preact';
import { count, hex, plural } from '../bytes/format';
import { ROLES } from '../decode/node';
import { CATEGORY_NAMES } from '../size/report';
import { IconButton } from './controls';
import { host } from './host';
import { cellTarget } from './state/cells';
import { notice, summary, tab } from './state/file';
import { showsInspector, toggleInspector } from './state/inspector';
import { cursor, history, place, tree, treeId } from './state/selection';
import { goBack } from './state/views';
import { expandAll } from './tree-keys';

const HINT = 'Point at a byte for its meaning, or select it and press Space.';
const MAX_BREADCRUMBS = 8;
const LEGEND_ROLES = ROLES.filter((role) => role !== 'other');

export function StatusLine(): JSX.Element {
  const { hasRoles } = summary.value ?? {};
  const isTree = tab.value === treeId.value;
  return (
    <footer class="status-line">
      <IconButton
        icon="arrow-left"
        label="Go back (Backspace)"
        disabled={history.value.length === 0}
        onClick={goBack}
      />
      {isTree && (
        <>
          <IconButton
            icon="expand-all"
            label="Expand all (* for the selected row)"
            onClick={() => expandAll(tree.value)}
          />
          <IconButton icon="collapse-all" label="Collapse all" onClick={() => tree.value.collapseAll()} />
        </>
      )}
      <span class={notice.value ? 'crumbs notice' : 'crumbs'} role="status">
        {statusText()}
      </span>
      {hasRoles && (
        <span class="legend">
          {LEGEND_ROLES.map((role) => (
            <span class={`role-${role}`}>{CATEGORY_NAMES[role]}</span>
          ))}
        </span>
      )}
      <button
        class="position"
        title="Go to offset (Ctrl+G)"
        onClick={() => {
          void host.command('goToOffset');
        }}
      >
        {positionText()}
      </button>
      <button
        class="position"
        title="Read the bytes at the cursor as numbers, times and text"
        aria-pressed={showsInspector.value}
        onClick={toggleInspector}
      >
        Inspector
      </button>
    </footer>
  );
}

function statusText(): string {
  if (notice.value) return notice.value;
  if (tab.value === 'table' && cellTarget.value?.path) return cellTarget.value.path;
  return breadcrumbs() || (place.value ? '' : HINT);
}

/** The names from the top of the tree down to the selected row, without the ranges that fold long lists. */
function breadcrumbs(): string {
  const names: string[] = [];
  for (let shown = tree.value.selectedRow.value; shown; shown = shown.parent) {
    if (shown.row.kind !== 'range' || names.length === 0) names.unshift(shown.row.name);
  }
  return (names.length > MAX_BREADCRUMBS ? ['…', ...names.slice(-MAX_BREADCRUMBS)] : names).join(' › ');
}

/** The cursor's own offset, and then what is selected around it. */
function positionText(): string {
  const at = cursor.value;
  const range = place.value;
  if (at === undefined) return 'Go to offset…';
  const position = `Offset ${hex(at)} (${count(at)})`;
  if (!range || range.length <= 1) return position;
  return `${position} · ${plural(range.length, 'byte')}${range.offset === at ? '' : ` from ${hex(range.offset)}`}`;
}
