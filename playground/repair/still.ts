/** A figure that shows a picture, or says why it has none. */
export class Still {
  private readonly image: HTMLImageElement;
  private readonly excuse: HTMLElement;
  private shown: Blob | undefined;

  constructor(figure: HTMLElement) {
    this.image = figure.querySelector('img')!;
    this.excuse = figure.querySelector('.excuse')!;
  }

  show(picture: Blob | undefined, excuse = ''): void {
    this.excuse.textContent = picture ? '' : excuse;
    if (picture === this.shown) return;
    this.shown = picture;
    // The last picture keeps its room, so that the page does not jump.
    this.image.style.visibility = picture ? '' : 'hidden';
    if (!picture) return;
    URL.revokeObjectURL(this.image.src);
    this.image.src = URL.createObjectURL(picture);
  }
}
