/** A sign is a habit once it has proved true this often. */
const PROOFS_FOR_HABIT = 8;

/**
 * Stuffing, or reaching the length that it announced, is a sign that a PES packet is over. This learns whether the
 * multiplexer's NAL units end there too, so that one can be closed before the next start code comes.
 * - `untried`: there is nothing to go by.
 * - `likely`: so far, each sign was followed by a PES header and a start code.
 * - `habit`: that has happened often enough to rely on.
 * - `meaningless`: a unit has gone on after a sign. This state is final.
 */
export class EndSigns {
  state: 'untried' | 'likely' | 'habit' | 'meaningless' = 'untried';
  private proofs = 0;

  /** The next PES packet has come, and begins with a start code or not. */
  followedBy(startCode: boolean): void {
    if (!startCode || this.state === 'meaningless') this.state = 'meaningless';
    else this.state = ++this.proofs < PROOFS_FOR_HABIT ? 'likely' : 'habit';
  }

  /** More of the same PES packet has come. Against a habit, that is more likely a header lost unnoticed. */
  outlasted(): void {
    this.state = this.state === 'habit' ? 'untried' : 'meaningless';
    this.proofs = 0;
  }
}
