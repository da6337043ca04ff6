import type { Counters } from '../engine/index.js';
import { encodeLines } from '../model/lines.js';
import { type Proposal, proposalLine } from '../model/results/aliases.js';

/** The counter of the lines written. */
export const PROPOSALS = 'proposals';

export function proposalLines(proposals: Iterable<Proposal>, counters: Counters): Iterable<Uint8Array> {
  function* lines(): Generator<string> {
    for (const proposal of proposals) {
      counters.add(PROPOSALS);
      yield proposalLine(proposal);
    }
  }
  return encodeLines(lines());
}
