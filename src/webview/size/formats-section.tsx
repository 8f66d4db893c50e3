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
  useEffect(() => {
    if (!formats && bytes <= QUICK_FORMATS_BYTES) void tryFormats();
  }, []);
  const rows = [{ name: 'As it is', bytes, assumes: '', doubts: [] }, ...(formats ?? [])];
  const largest = Math.max(...rows.map((row) => row.bytes));
  return (
    <Section id="formats">
      {formats && (
        <>
          <dl class="formats">
            {rows.map((row) => (
              <div>
                <dt>{row.name}</dt>
                <dd class="share-track" aria-hidden="true">
                  <span style={{ width: `${(100 * row.bytes) / largest}%` }} />
                </dd>
                <dd>
                  <strong>{byteSize(row.bytes)}</strong> {row.doubts.length > 0 && <span class="quiet">a guess</span>}
                </dd>
                <dd class="quiet">{row.assumes}</dd>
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
          <button
            class="secondary"
            onClick={() => {
              void tryFormats();
            }}
          >
            Work out JSON, MessagePack and protobuf
          </button>
        </p>
      )}
    </Section>
  );
}
