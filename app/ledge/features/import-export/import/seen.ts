const FIRST_SLOTS = 1 << 16;
/** 32 MB. Past this it learns nothing new, and a duplicate is found only when it is written. */
const MAX_SLOTS = 1 << 22;

function hashOf(text: string): number {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    high = Math.imul(high ^ text.charCodeAt(index), 0x01000193) ^ (high >>> 15);
    low = Math.imul(low ^ text.charCodeAt(index), 0x85ebca6b) ^ (low >>> 13);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
}

/** A set of texts at 8 bytes a slot, where a `Set` of a million keys would fill a Worker. It keeps 53 bits of each. */
export class HashedTextSet {
  private slots = new Float64Array(FIRST_SLOTS);
  private size = 0;

  has(text: string): boolean {
    return this.slots[this.slotOf(hashOf(text))] !== 0;
  }

  /** Returns false if it was there already. */
  add(text: string): boolean {
    const hash = hashOf(text);
    const slot = this.slotOf(hash);
    if (this.slots[slot] !== 0) return false;
    const isFull = this.size >= this.slots.length * 0.75;
    if (isFull && this.slots.length === MAX_SLOTS) return true;
    this.slots[slot] = hash;
    this.size++;
    if (isFull) this.grow();
    return true;
  }

  private slotOf(hash: number): number {
    let slot = hash % this.slots.length;
    while (this.slots[slot] !== 0 && this.slots[slot] !== hash) slot = (slot + 1) % this.slots.length;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(old.length * 2);
    for (const hash of old) if (hash !== 0) this.slots[this.slotOf(hash)] = hash;
  }
}
