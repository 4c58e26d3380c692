import './ui/theme/tokens.css';
import './ui/theme/base.css';
import './features/common/values/values.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { connectLiveFeed } from './state/live';
import { queryClient } from './state/queries';
import { followTheme } from './ui/theme/scheme';

const root = document.getElementById('root');
if (!root) throw new Error('The page has no #root element');

followTheme();
connectLiveFeed();
createRoot(root).render(
  <QueryClientProvider client={queryClient}>
    <App />
  </QueryClientProvider>,
);
