/** Follows which frames have been shown, by their places in decoding order. */
export class DecodingOrder {
  /** Every frame before this place has been shown. */
  complete = 0;
  private readonly beyond = new Set<number>();

  /** No frame that was decoded before a shown one is still to come. */
  get isClosed(): boolean {
    return this.beyond.size === 0;
  }

  show(order: number): void {
    this.beyond.add(order);
    while (this.beyond.delete(this.complete)) this.complete++;
  }
}
