const PAGE_BITS = 16;
const ALIGNMENT: usize = 64;

/** Memory that lasts until the next `reset`. It holds whatever was left there before. */
@unmanaged
export class Arena {
  private start: usize = 0;
  private end: usize = 0;

  /** Nothing may be put on the heap from the first call on: the arena lies above it. */
  reset(): void {
    if (this.start === 0) this.start = heap.alloc(0);
    this.end = this.start;
  }

  reserve(bytes: usize): usize {
    const start = (this.end + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    // The slack lets kernels read whole vectors at the end of a buffer.
    this.end = start + bytes + ALIGNMENT;
    const missing = i32(this.end >> PAGE_BITS) + 1 - memory.size();
    if (missing > 0 && memory.grow(missing) < 0) unreachable();
    return start;
  }

  /** An object whose fields are all zero. */
  make<T>(): T {
    const at = this.reserve(offsetof<T>());
    memory.fill(at, 0, offsetof<T>());
    return changetype<T>(at);
  }
}
