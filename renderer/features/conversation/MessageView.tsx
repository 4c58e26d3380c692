import { Paperclip } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Transcript } from '../../../electron/features/conversation/analysis/transcript';
import type { Message, Part } from '../../../electron/formats/model-calls/content';
import { formatBytes } from '../../ui/format';
import { MessageText, SafeLink } from './MessageText';
import { Fold, JsonValue, Note } from './pieces';
import { ToolCard } from './ToolCard';

function Attachment({ part, children }: { part: Part; children: ReactNode }): ReactNode {
  return (
    <p className="attachment">
      <Paperclip />
      <span>
        {part.mime_type ?? part.modality ?? 'File'} · {children}
      </span>
    </p>
  );
}

function InlineData({ part }: { part: Part }): ReactNode {
  const { content = '', mime_type: type = '', modality } = part;
  const [isBroken, setBroken] = useState(false);
  const size = formatBytes(Math.floor(content.length * 0.75));
  const isImage = type.startsWith('image/') || modality === 'image';
  if (!isImage || isBroken) {
    return <Attachment part={part}>{isBroken ? `${size}, cut off or not an image` : size}</Attachment>;
  }
  // A browser tells the other formats by their bytes.
  const source = `data:${type === 'image/svg+xml' ? type : 'image/png'};base64,${content}`;
  return <img src={source} alt={`Attached image, ${size}`} onError={() => setBroken(true)} />;
}

function PartView({ part, outcomes }: { part: Part; outcomes: Transcript['outcomes'] }): ReactNode {
  const { content = '', note } = part;
  switch (part.type) {
    case 'text':
      if (!note) return <MessageText text={content} />;
      return (
        <div className="turn-card">
          <Note text={note} />
          <JsonValue value={content} />
        </div>
      );
    case 'reasoning':
      return (
        <Fold label="Reasoning" preview={content.slice(0, 300)}>
          <div className="reasoning">
            <MessageText text={content} />
          </div>
        </Fold>
      );
    case 'tool_call':
      return <ToolCard name={part.name} id={part.id} given={part.arguments} outcome={outcomes.get(part)} />;
    case 'tool_call_response':
      return <ToolCard id={part.id} outcome={{ response: part }} />;
    case 'blob':
      return <InlineData part={part} />;
    case 'uri':
      return (
        <Attachment part={part}>
          <SafeLink href={part.uri}>{part.uri}</SafeLink>
        </Attachment>
      );
    case 'file':
      return <Attachment part={part}>{part.file_id}</Attachment>;
    default:
      return (
        <Fold label={part.type} preview={content.slice(0, 300)}>
          <div className="turn-card">
            <JsonValue value={content} />
          </div>
        </Fold>
      );
  }
}

export function MessageView({ message, outcomes }: { message: Message; outcomes: Transcript['outcomes'] }): ReactNode {
  const { role, parts } = message;
  return (
    <div className="turn" data-role={role}>
      <span className="turn-role truncate" title={role}>
        {role}
      </span>
      <div className="turn-parts">
        {parts.length === 0 && <i className="faint">No content recorded</i>}
        {parts.map((part, index) => (
          <PartView key={index} part={part} outcomes={outcomes} />
        ))}
      </div>
    </div>
  );
}
