import '@fontsource-variable/inter';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/navigation.css';
import './styles/feedback.css';
import './styles/data.css';
import './styles/gate.css';
import './styles/graphics.css';
import './styles/phone.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { Route, Switch } from 'wouter';
import { queries } from './api.ts';
import { SignInPage } from './pages/sign-in.tsx';
import { LastResort } from './parts/states.tsx';
import { Shell } from './shell.tsx';

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queries}>
    <LastResort>
      <Switch>
        <Route path="/sign-in" component={SignInPage} />
        <Route component={Shell} />
      </Switch>
    </LastResort>
  </QueryClientProvider>,
);
