import { lazy, Suspense, type ReactNode } from 'react';
import { useFormRequest } from '../../common/component-forms';

const FormDialog = lazy(() => import('./FormDialog'));

/** Shows the form that was asked for, over whichever view is open. */
export function FormHost(): ReactNode {
  const request = useFormRequest();
  return <Suspense>{request && <FormDialog request={request} />}</Suspense>;
}
