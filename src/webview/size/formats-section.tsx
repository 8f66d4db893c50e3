import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { byteSize } from '../../bytes/format';
import { doubtsAbout } from '../../size/outline';
import { QUICK_FORMATS_BYTES, type SizeReport } from '../../size/report';
import { ProgressLine } from '../controls';
import { formatsWork, tryFormats } from '../state/size';
import { Section, Sentences } from './section';

export function FormatsSection({ report }: { report: SizeReport }): JSX.Element {
  const { formats, bytes } = report;
  const { progress, stopped, isRunning } = formatsWork.state.value;
  useEffect(() => void (!formats && bytes <= QUICK_FORMATS_BYTES && tryFormats()), []);
  const rows = [{ name: 'As it is', bytes, assumes: '', doubts: [] }, ...(formats ?? [])];
  const largest = Math.max(...rows.map((one) => one.bytes));
  return (
    <Section id="formats">
      {formats && (
        <>
          <dl class="formats">
            {rows.map((one) => (
              <div>
                <dt>{one.name}</dt>
                <dd class="share-track" aria-hidden="true">
                  <span style={{ width: `${(100 * one.bytes) / largest}%` }} />
                </dd>
                <dd>
                  <strong>{byteSize(one.bytes)}</strong> {one.doubts.length > 0 && <span class="quiet">a guess</span>}
                </dd>
                <dd class="quiet">{one.assumes}</dd>
              </div>
            ))}
          </dl>
          <Sentences items={doubtsAbout(formats)} />
        </>
      )}
      {!formats && isRunning && <ProgressLine progress={progress} onCancel={() => formatsWork.cancel()} />}
      {!formats && !isRunning && (
        <p>
          {stopped ?? 'This reads every value once more.'}{' '}
          <button class="secondary" onClick={tryFormats}>
            Work out JSON, MessagePack and protobuf
          </button>
        </p>
      )}
    </Section>
  );
}
