/** What could be written at a cursor in a config, which need not be valid. */
import type { KeySource, Offer, Offers } from './offer';
import { ottlOffers } from './ottl-offers';
import { placeAt, type Cursor, type OttlLine, type Place } from './place';
import { keyOffers, valueOffers } from './yaml-offers';

const NOTHING: Offers = { typed: '', offers: [] };

/** OTTL is read, and written, through the YAML quotes around it. */
async function inOttl({ text, offset }: Place, line: OttlLine, rest: string, keysOf: KeySource): Promise<Offers> {
  const written = text.slice(line.part.start, offset).trimStart();
  const quote = line.part.isBlock ? undefined : /^["']/.exec(written)?.[0];
  const read = (yaml: string): string =>
    quote === '"' ? yaml.replace(/\\(.)|".*/gs, '$1') : quote ? yaml.replace(/'(')|'.*/gs, '$1') : yaml;
  const spell = (ottl: string): string =>
    quote === '"' ? ottl.replace(/["\\]/g, '\\$&') : quote ? ottl.replaceAll("'", "''") : ottl;
  const { typed, offers } = await ottlOffers(line, read(written.slice(quote ? 1 : 0)), read(rest), keysOf);
  return {
    typed: spell(typed),
    offers: offers.map((offer) => ({ ...offer, insert: offer.insert && spell(offer.insert) })),
  };
}

export async function complete(text: string, cursor: Cursor, keysOf: KeySource): Promise<Offers> {
  const place = await placeAt(text, cursor);
  if (!place) return NOTHING;
  const { ottl, expects, part, from, offset } = place;
  const rest = /.*/.exec(place.text.slice(offset))?.[0] ?? '';
  const written = place.text.slice(from, offset).trimStart();
  const typed = written.replace(/^["']/, '');
  const isQuoted = typed !== written;
  const keys = async (): Promise<Offer[]> => {
    const offers = expects === 'value' ? [] : await keyOffers(place);
    return isQuoted || place.entry ? offers.map((offer) => ({ ...offer, insert: undefined })) : offers;
  };

  if (ottl) {
    const found = await inOttl(place, ottl, rest, keysOf);
    const mayBeGroup = place.text.slice(part.start, offset).trimStart() === found.typed && !part.isBlock;
    return { ...found, offers: [...found.offers, ...(mayBeGroup ? await keys() : [])] };
  }
  const values = expects === 'key' ? [] : await valueOffers(place, typed, keysOf);
  const spelled = isQuoted ? values.map((offer) => ({ ...offer, insert: undefined })) : values;
  return { typed, offers: [...(await keys()), ...spelled] };
}
