import { useMutation } from '@tanstack/react-query';
import { Copy, Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import {
  DESCRIPTION_FIELDS,
  descriptionFrom,
  valuesOf,
} from '../../../../electron/features/pipeline/analysis/descriptions';
import { literal } from '../../../../electron/features/pipeline/analysis/forms/form';
import type { ConfigResponse, Description } from '../../../../electron/features/pipeline/contract';
import { writeYaml } from '../../../../electron/shared/yaml-splice';
import { Button } from '../../../ui/controls/controls';
import { Dialog } from '../../../ui/overlays/Dialog';
import { copyText } from '../../../ui/overlays/Toast';
import { FormFields } from '../../common/FormFields';
import { adjustRehearsal } from '../queries';

interface DescribeProps {
  subject: 'pod' | 'machine';
  simulated: NonNullable<ConfigResponse['simulated']>;
}

function DescriptionForm({ subject, simulated, onDone }: DescribeProps & { onDone: () => void }): ReactNode {
  const { description, isEntered } = simulated[subject];
  const fields = DESCRIPTION_FIELDS[subject];
  const [values, setValues] = useState(() => valuesOf(fields, description));
  const entered = (): Description => descriptionFrom(fields, values, description);
  // One mutation for all three, so that a mistake in a field is shown in the same place for each.
  const act = useMutation({
    async mutationFn(action: 'apply' | 'reset' | 'copy') {
      if (action === 'copy') return copyText(literal(`${writeYaml({ spanlight: { [subject]: entered() } })}\n`));
      await adjustRehearsal({ [subject]: action === 'apply' ? entered() : null });
      onDone();
    },
  });
  return (
    <form
      className="component-form"
      onSubmit={(event) => {
        event.preventDefault();
        act.mutate('apply');
      }}
    >
      <p className="muted">It holds until Spanlight stops. To keep it, copy the YAML into a second config file.</p>
      <div className="form-fields">
        <FormFields fields={fields} values={values} onChange={setValues} />
      </div>
      {act.error && (
        <p className="note error" role="alert">
          {act.error.message}
        </p>
      )}
      <footer>
        <Button variant="ghost" icon={Copy} onClick={() => act.mutate('copy')}>
          Copy YAML
        </Button>
        <span className="spacer" />
        {isEntered && <Button onClick={() => act.mutate('reset')}>Reset</Button>}
        <Button onClick={onDone}>Cancel</Button>
        <Button type="submit" variant="primary" disabled={act.isPending}>
          Simulate it
        </Button>
      </footer>
    </form>
  );
}

export function DescribeButton(props: DescribeProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const title = `Describe the ${props.subject}`;
  return (
    <div>
      <Button icon={Pencil} onClick={() => setOpen(true)}>
        {title}…
      </Button>
      {isOpen && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          <DescriptionForm {...props} onDone={() => setOpen(false)} />
        </Dialog>
      )}
    </div>
  );
}
