import '../../ui/controls/form.css';
import { Fragment, useId, type ReactNode } from 'react';
import type { FormField, FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import { Segmented } from '../../ui/controls/controls';

interface FormFieldsProps {
  fields: readonly FormField[];
  values: FormValues;
  onChange: (values: FormValues) => void;
}

export function FormFields({ fields, values, onChange }: FormFieldsProps): ReactNode {
  const prefix = useId();
  const shown = fields.filter(({ isShown }) => isShown?.(values) ?? true);
  const firstTyped = shown.find(({ options }) => !options);
  return shown.map((field) => {
    const { name, label, options, placeholder, hint, isSecret, isMultiline } = field;
    const Input = isMultiline ? 'textarea' : 'input';
    const [id, value] = [prefix + name, values[name] ?? ''];
    const set = (next: string): void => onChange({ ...values, [name]: next });
    return (
      <Fragment key={name}>
        <label htmlFor={options ? undefined : id}>{label}</label>
        <div>
          {options ? (
            <Segmented label={label} value={value} onChange={set} options={options} />
          ) : (
            <Input
              id={id}
              className="text-input mono"
              type={isSecret ? 'password' : undefined}
              autoComplete={isSecret ? 'new-password' : 'off'}
              autoFocus={field === firstTyped && document.activeElement?.role !== 'radio'}
              spellCheck={false}
              placeholder={placeholder}
              aria-describedby={hint && `${id}-hint`}
              value={value}
              onChange={(event) => set(event.target.value)}
            />
          )}
          {hint && (
            <p id={`${id}-hint`} className="faint hint">
              {hint}
            </p>
          )}
        </div>
      </Fragment>
    );
  });
}
