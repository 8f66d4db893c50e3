import type { ByteSource, ByteStore } from '../bytes/source';
import type { Task } from '../bytes/task';
import { layoutFormat } from '../formats';
import { Content } from './content';
import { BinaryDocument } from './document';
import type { OpenOptions } from './types';

export function* openDocument(
  source: ByteSource,
  options: OpenOptions,
  createStore?: () => ByteStore,
): Task<BinaryDocument> {
  // These two describe the file itself, so they do not apply to what a slice leaves of it.
  let { isEncodedText, fileLayout } = options;
  for (const slice of options.slices ?? []) {
    const layout = fileLayout && layoutFormat(fileLayout);
    const outer: Content = new Content(source, { createStore, isEncodedText, layout });
    isEncodedText = false;
    fileLayout = undefined;
    if (slice.isDecoded || slice.path !== undefined) yield* outer.read();
    else if (slice.layer > 0) yield* outer.unwrap();
    source = yield* new BinaryDocument(outer).sourceOf(slice);
  }
  const request = options.format ? undefined : (options.partLayout ?? fileLayout);
  const layout = request && layoutFormat(request);
  return new BinaryDocument(new Content(source, { ...options, isEncodedText, createStore, layout }));
}
