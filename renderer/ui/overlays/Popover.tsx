import './popover.css';
import { Popover as RadixPopover } from 'radix-ui';
import { useState, type ReactNode } from 'react';

interface PopoverProps {
  label: string;
  /** A button. */
  trigger: ReactNode;
  align?: 'start' | 'end';
  children: (close: () => void) => ReactNode;
}

/** A panel under a button, for what a menu cannot hold: fields, and rows with several controls. */
export function Popover({ label, trigger, align = 'end', children }: PopoverProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <RadixPopover.Root open={isOpen} onOpenChange={setOpen}>
      <RadixPopover.Trigger asChild>{trigger}</RadixPopover.Trigger>
      <RadixPopover.Portal>
        <RadixPopover.Content className="popover" aria-label={label} align={align} sideOffset={4} collisionPadding={8}>
          {children(() => setOpen(false))}
        </RadixPopover.Content>
      </RadixPopover.Portal>
    </RadixPopover.Root>
  );
}
