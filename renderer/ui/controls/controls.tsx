import type { LucideIcon } from 'lucide-react';
import { Switch as RadixSwitch, ToggleGroup } from 'radix-ui';
import type { ComponentProps, ReactNode } from 'react';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'plain' | 'primary' | 'ghost';
  icon?: LucideIcon;
}

export function Button({ variant = 'plain', icon: Icon, className = '', children, ...rest }: ButtonProps): ReactNode {
  return (
    <button type="button" className={`button ${variant} ${className}`} {...rest}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return <Button variant="ghost" className="icon-only" aria-label={label} title={label} {...rest} />;
}

export function Badge({ tone, children }: { tone?: 'error' | 'warning' | 'accent'; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone ?? ''}`}>{children}</span>;
}

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

export function Switch({ label, value, onChange }: ChoiceProps<boolean>): ReactNode {
  return (
    <RadixSwitch.Root className="switch" aria-label={label} checked={value} onCheckedChange={onChange}>
      <RadixSwitch.Thumb />
    </RadixSwitch.Root>
  );
}

/** One of a few options, all in sight. */
export function Segmented<Value extends string>({
  label,
  value,
  onChange,
  options,
}: ChoiceProps<Value> & { options: readonly { value: Value; label: string }[] }): ReactNode {
  return (
    <ToggleGroup.Root
      type="single"
      className="segmented"
      aria-label={label}
      value={value}
      onValueChange={(chosen) => chosen && onChange(chosen as Value)}
    >
      {options.map((option) => (
        <ToggleGroup.Item key={option.value} value={option.value}>
          {option.label}
        </ToggleGroup.Item>
      ))}
    </ToggleGroup.Root>
  );
}
