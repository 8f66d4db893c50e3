import type { JSX } from 'preact';
import type { Progress } from '../bytes/task';

export function Icon({ name }: { name: string }): JSX.Element {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

export function IconButton(props: {
  icon: string;
  label: string;
  disabled?: boolean;
  onClick: () => void;
}): JSX.Element {
  return (
    <button
      class="icon-button"
      title={props.label}
      aria-label={props.label}
      disabled={props.disabled}
      onClick={props.onClick}
    >
      <Icon name={props.icon} />
    </button>
  );
}

export function ProgressLine({ progress, onCancel }: { progress?: Progress; onCancel: () => void }): JSX.Element {
  const label = progress?.label ?? 'Reading';
  return (
    <div class="banner">
      <span class="progress-label">
        {label}… {Math.floor((progress?.fraction ?? 0) * 100)}%
      </span>
      <progress aria-label={label} value={progress?.fraction ?? 0} />
      <button class="secondary" onClick={onCancel}>
        Cancel
      </button>
    </div>
  );
}
