import type { JSX } from 'preact';
import { FailureBanner, FormatBanner, WelcomeBanner } from './banners';
import { Header } from './header';
import { ResultsPanel } from './results-panel';
import { SizeView } from './size/size-view';
import { SplitView } from './split-view';
import { summary, tab } from './state/file';
import { StatusLine } from './status-line';
import { TooltipView } from './tooltip-view';

export function App(): JSX.Element {
  const file = summary.value;
  if (!file || file.layers[0].length === 0) {
    return (
      <main>
        <FailureBanner />
        {file && <h1 class="placeholder">This file is empty.</h1>}
      </main>
    );
  }
  return (
    <>
      <Header summary={file} />
      <main>
        <WelcomeBanner />
        <FailureBanner />
        <FormatBanner summary={file} />
        {tab.value === 'size' ? <SizeView /> : <SplitView />}
        <ResultsPanel />
        <TooltipView />
      </main>
      {tab.value !== 'size' && <StatusLine />}
    </>
  );
}
