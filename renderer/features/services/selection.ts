import { setParams, useParam } from '../../state/location';

/** A node, or with `caller` the edge from that node to it. */
export interface Selection {
  node: string;
  caller: string;
}

export const useSelection = (): Selection => ({ node: useParam('node'), caller: useParam('caller') });

export const select = (node?: string, caller?: string): void => setParams({ node, caller });
