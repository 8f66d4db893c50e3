// Input with no structure that ByteLens decodes. It competes in detection as any format does.
import { completed } from '../../bytes/task';
import { sniffText } from '../../decode/text-sniffing';
import { Confidence, type Decoding, type Format, type Hint, type Input } from '../format';
import { PlainDecoding } from './decoding';

export const plainText: Format = {
  id: 'text',
  title: 'Plain text',
  probe: ({ bytes }) => completed(sniffText(bytes) && { confidence: Confidence.Fair }),
  open: ({ bytes }) => new PlainDecoding(bytes, { text: sniffText(bytes) }),
};

export const unknown: Format = {
  id: 'unknown',
  title: 'Bytes only',
  choice: {},
  probe: ({ fileType }) => completed(fileType && { confidence: Confidence.Fair }),
  open: openUnknown,
};

export function openUnknown({ bytes, fileType }: Input, hint?: Hint): Decoding {
  return new PlainDecoding(bytes, { type: fileType, hint });
}
