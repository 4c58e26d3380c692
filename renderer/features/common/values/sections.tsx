import { Braces } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AttributesView, SourceView, ValueView } from '../../../../electron/features/common/contract';
import { IconButton } from '../../../ui/controls/controls';
import { plural } from '../../../ui/format';
import { Field, Section } from '../../../ui/layout/Pane';
import { copyText } from '../../../ui/overlays/Toast';
import { valueToJson } from './value-json';
import { ValueMenu } from './ValueMenu';
import { AttributeList } from './ValueTree';

export function CopyJson({ name, value }: { name: string; value: ValueView }): ReactNode {
  return <IconButton icon={Braces} label={`Copy ${name} as JSON`} onClick={() => copyText(valueToJson(value))} />;
}

export function Dropped({ count, noun }: { count: number; noun: string }): ReactNode {
  return count > 0 && <p className="warning-text">The sender dropped {plural(count, noun)}.</p>;
}

/** A field that is left out when it is empty. */
export function TextField({ name, value, field }: { name: string; value: string; field?: string }): ReactNode {
  return (
    value && (
      <Field name={name}>
        <ValueMenu value={value} field={field} />
      </Field>
    )
  );
}

interface AttributesSectionProps {
  title: string;
  of: AttributesView;
  searchScope?: 'attr' | 'resource';
  /** Fields that go above the attributes. */
  children?: ReactNode;
}

export function AttributesSection({ title, of, searchScope, children }: AttributesSectionProps): ReactNode {
  const { attributes, droppedAttributesCount } = of;
  const hasAny = attributes.length > 0;
  if (!hasAny && !children && droppedAttributesCount === 0) return null;
  const copy = <CopyJson name={title.toLowerCase()} value={{ type: 'map', entries: attributes }} />;
  return (
    <Section title={title} count={hasAny ? attributes.length : undefined} action={hasAny && copy}>
      {children && <dl className="fields">{children}</dl>}
      <AttributeList attributes={attributes} searchScope={searchScope} />
      <Dropped count={droppedAttributesCount} noun="attribute" />
    </Section>
  );
}

export function SourceSections({ source: { resource, scope } }: { source: SourceView }): ReactNode {
  return (
    <>
      <AttributesSection title="Resource" of={resource} searchScope="resource">
        {resource.schemaUrl && <TextField name="Schema" value={resource.schemaUrl} />}
      </AttributesSection>
      <AttributesSection title="Scope" of={scope}>
        {(scope.name || scope.version || scope.schemaUrl) && (
          <>
            <TextField name="Name" value={scope.name} field="scope" />
            <TextField name="Version" value={scope.version} />
            <TextField name="Schema" value={scope.schemaUrl} />
          </>
        )}
      </AttributesSection>
    </>
  );
}
