import { z } from 'zod';
import { compiled } from '../../component/matching/regex';

function bytesIn(size: string | number): number {
  const [, amount, prefix = '', binary] = /^(\d+(?:\.\d+)?) *(?:([kmg])(i)?)?b?$/i.exec(String(size)) ?? [];
  if (amount === undefined) throw new Error(`"${size}" is not a size such as 1kb or 1MiB`);
  return Math.floor(Number(amount) * (binary ? 1024 : 1000) ** ['', 'k', 'm', 'g'].indexOf(prefix.toLowerCase()));
}

export const byteSize = z.union([z.string(), z.number()]).transform(compiled(bytesIn));
