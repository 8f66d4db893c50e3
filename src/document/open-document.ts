import type { ByteSource, ByteStore } from '../bytes/source';
import type { Task } from '../bytes/task';
import { layoutFormat } from '../formats';
import type { Format } from '../formats/format';
import { Content } from './content';
import { BinaryDocument } from './document';
import type { OpenOptions } from './types';

export function* openDocument(
  source: ByteSource,
  options: OpenOptions,
  createStore?: () => ByteStore,
): Task<BinaryDocument> {
  let { isEncodedText, fileLayout: request } = options;
  const layout = (): Format | undefined => request && layoutFormat(request);
  for (const slice of options.slices ?? []) {
    const outer: Content = new Content(source, { createStore, isEncodedText, layout: layout() });
    isEncodedText = false;
    request = undefined;
    if (slice.isDecoded || slice.path !== undefined) yield* outer.read();
    else if (slice.layer > 0) yield* outer.unwrap();
    source = yield* new BinaryDocument(outer).sourceOf(slice);
  }
  request = options.format ? undefined : (options.partLayout ?? request);
  return new BinaryDocument(new Content(source, { ...options, isEncodedText, createStore, layout: layout() }));
}
