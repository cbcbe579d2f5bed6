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
  /** The length that this PES packet announced, and the greatest at which a unit has proved to end. */
  private length = 0;
  private provedLength = 0;

  /** A longer PES packet than any before may have ended only because the multiplexer makes none longer. */
  get areReliable(): boolean {
    return this.state === 'habit' && this.length <= this.provedLength;
  }

  announces(length = 0): void {
    this.length = length;
  }

  /** The next PES packet has come, and begins with a start code or not. */
  followedBy(startCode: boolean): void {
    this.provedLength = Math.max(this.provedLength, this.length);
    if (!startCode || this.state === 'meaningless') this.state = 'meaningless';
    else this.state = ++this.proofs < PROOFS_FOR_HABIT ? 'likely' : 'habit';
  }

  /** More of the same PES packet has come. Against a habit, that is more likely a header lost unnoticed. */
  outlasted(): void {
    this.state = this.state === 'habit' ? 'untried' : 'meaningless';
    this.proofs = 0;
  }
}
