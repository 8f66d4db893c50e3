import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { byteSize } from '../bytes/format';
import type { Row, RowPicture, TreeId } from '../document/types';
import { Icon } from './controls';
import { usePictureUrl } from './hooks';
import { ask, host } from './host';
import { attempt, generation, summary } from './state/file';
import { place, selectRow } from './state/selection';
import type { ShownRow, TreeModel } from './state/tree-model';

/** A small picture is enlarged by a whole number, to fit about this size. */
const ENLARGED_HEIGHT = 128;
const ENLARGED_WIDTH = 512;
const MAX_ZOOM = 8;
/** A larger picture is not fetched just for its row. */
const MAX_THUMBNAIL_BYTES = 1 << 20;

function useRowPicture(tree: TreeId, key?: string): RowPicture | undefined {
  const [found, setFound] = useState<{ key: string; shown?: RowPicture }>();
  useEffect(() => {
    let isWanted = true;
    if (key !== undefined)
      attempt(
        ask('rowPicture', { tree, key }).then((shown) => {
          if (isWanted) setFound({ key, shown });
        }),
      );
    return () => {
      isWanted = false;
    };
  }, [tree, key, generation.value]);
  return found?.key === key ? found?.shown : undefined;
}

export function Thumbnail({ tree, row }: { tree: TreeId; row: Row }): JSX.Element | null {
  const isSmall = Math.max(row.length, row.content?.length ?? 0) <= MAX_THUMBNAIL_BYTES;
  const url = usePictureUrl(useRowPicture(tree, isSmall ? row.key : undefined)?.picture);
  return url ? <img class="thumbnail" src={url} alt="" /> : null;
}

function zoomFor({ width, height }: { width: number; height: number }): number {
  const fitting = Math.min(Math.floor(ENLARGED_HEIGHT / height), Math.floor(ENLARGED_WIDTH / width));
  return Math.max(1, Math.min(MAX_ZOOM, fitting));
}

/** The selected row's picture. With nothing selected it is the tree's first, unless the audio summary shows a cover. */
export function PicturePanel({ model }: { model: TreeModel }): JSX.Element | null {
  const showsFirst =
    (model.id === 'objects' || !summary.value?.hasData) && !place.value && !summary.value?.audioCaptions;
  const firstPicture = (): ShownRow | undefined =>
    showsFirst ? model.shown.value.find((one) => one.row.isPicture) : undefined;
  const row = (model.selectedRow.value ?? firstPicture())?.row;
  const shown = useRowPicture(model.id, row?.isPicture ? row.key : undefined);
  const url = usePictureUrl(shown?.picture);
  const [drawn, setDrawn] = useState<{ url?: string; width: number; height: number }>();
  if (!row || !shown) return null;
  const size = drawn?.url === url ? drawn : undefined;
  const zoom = size?.height ? zoomFor(size) : 1;
  const facts = [
    shown.name,
    size?.width && !shown.isRedrawn && `${size.width} × ${size.height}`,
    byteSize(shown.size),
    zoom > 1 && `shown ${zoom} times as large`,
  ];

  function save(): void {
    if (row) selectRow(row);
    void host.command('saveBytes');
  }

  return (
    <section class="picture" aria-label="Picture">
      <div class="picture-head">
        <strong>{row.name}</strong>
        <span class="quiet">{facts.filter(Boolean).join(' · ')}</span>
        <button class="secondary" onClick={save}>
          <Icon name="save" /> Save…
        </button>
      </div>
      {url && size?.width !== 0 ? (
        <img
          class={zoom > 1 ? 'enlarged' : undefined}
          src={url}
          alt={row.value}
          style={{ '--zoom': String(zoom) }}
          onLoad={({ currentTarget: { naturalWidth: width, naturalHeight: height } }) =>
            setDrawn({ url, width, height })
          }
          onError={() => setDrawn({ url, width: 0, height: 0 })}
        />
      ) : (
        <p class="quiet">
          {url
            ? 'This picture is damaged, and cannot be drawn.'
            : 'VS Code does not draw a picture of this kind, or one over 16 MiB.'}{' '}
          It can still be saved.
        </p>
      )}
    </section>
  );
}
