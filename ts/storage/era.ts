/**
 * The time between two compactions of a table, during which slot numbers keep their meaning. An era
 * that has ended keeps its holes and points to the next, for the cursors that are still in it.
 */
export class Era {
  #holes: Uint32Array | undefined;
  #next: Era | undefined;

  get next(): Era | undefined {
    return this.#next;
  }

  end(holes: Uint32Array): Era {
    this.#holes = holes;
    return (this.#next = new Era());
  }

  /** Where `slot` is in the next era. */
  carry(slot: number): number {
    const holes = this.#holes as Uint32Array;
    let carried = slot;
    for (let word = 0; word * 32 < slot; word++) {
      const below = slot - word * 32;
      let bits = below < 32 ? holes[word] << (32 - below) : holes[word] | 0;
      for (; bits !== 0; bits &= bits - 1) carried--;
    }
    return carried;
  }
}
