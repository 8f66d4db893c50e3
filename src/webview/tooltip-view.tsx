import { Fragment, type JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { hex, rangeText } from '../bytes/format';
import type { Tooltip } from '../document/types';
import { usePictureUrl } from './hooks';
import { tooltip } from './state/tooltip';

/** In pixels: from the edges of the editor, and from the element that the tooltip is about. */
const MARGIN = 6;
const GAP = 2;

export function TooltipView(): JSX.Element | null {
  const box = useRef<HTMLDivElement>(null);
  const shown = tooltip.value;
  const pictureUrl = usePictureUrl(shown?.content.picture);

  useLayoutEffect(() => {
    if (!box.current || !shown) return;
    const { offsetWidth: width, offsetHeight: height, style } = box.current;
    const { anchor } = shown;
    const fitsBelow = anchor.bottom + height + MARGIN <= innerHeight;
    const top = fitsBelow || anchor.top < innerHeight / 2 ? anchor.bottom + GAP : anchor.top - height - GAP;
    style.left = `${Math.max(MARGIN, Math.min(anchor.left, innerWidth - width - MARGIN))}px`;
    style.top = `${Math.max(MARGIN, Math.min(top, innerHeight - height - MARGIN))}px`;
  });

  if (!shown) return null;
  const { dataPath } = shown;
  const { path, type, value, meaning, working, fullType, heap, bits, readings } = shown.content;
  return (
    <div id="tooltip" class="tooltip" role="tooltip" ref={box}>
      {dataPath ? (
        <strong class="path">{dataPath}</strong>
      ) : (
        <div class="path">
          {path.slice(0, -1).map((name) => `${name} › `)}
          <strong>{path.at(-1)}</strong>
        </div>
      )}
      {dataPath && !shown.content.isValue && <div class="quiet record-path">{path.join(' › ')}</div>}
      {(type || value) && (
        <div class="reading">
          {value && <code>{value}</code>} {type && <span class="quiet">{type}</span>}
        </div>
      )}
      {meaning && <div>{meaning}</div>}
      {working && <code class="working">{working}</code>}
      {bits && <Bits fields={bits} />}
      {pictureUrl && <img class="preview" src={pictureUrl} alt="The embedded picture" />}
      {readings && <Pairs pairs={readings} />}
      {fullType && <div class="quiet full-type">{fullType}</div>}
      <div class="quiet range">
        {shown.content.length > 0 ? rangeText(shown.content) : `At ${hex(shown.content.offset)}`}
        {heap && <div>The object takes {heap}</div>}
      </div>
    </div>
  );
}

function Bits({ fields }: { fields: NonNullable<Tooltip['bits']> }): JSX.Element {
  const marked = fields.filter((field) => field.marked);
  return (
    <>
      <code class="bits">
        {fields.map(({ digits, marked }) => (marked ? <mark>{digits}</mark> : <span>{digits}</span>))}
      </code>
      <Pairs
        pairs={(marked.length > 0 ? marked : fields).map(({ name, digits, meaning }) => [
          name,
          `${digits}  ${meaning ?? ''}`,
        ])}
      />
    </>
  );
}

function Pairs({ pairs }: { pairs: [string, string][] }): JSX.Element {
  return (
    <dl>
      {pairs.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
