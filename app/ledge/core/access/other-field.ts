/** Stands for another field of the same row. */
export class OtherField {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/** In a model's `checks`: compares with another field of the row. The comparison passes if either is NULL. */
export function field(name: string): OtherField {
  return new OtherField(name);
}
