import type { User } from "./roles.ts";

/** Stands for a property of the signed-in user until a rule is applied. */
export class Me {
  readonly property: "id" | "email" | "teamId";

  constructor(property: Me["property"]) {
    this.property = property;
  }

  of(user: User | null): string | null {
    return user?.[this.property] ?? null;
  }
}

/** The signed-in user, in a rule. For a visitor, or a user with no team, a comparison with it matches no row. */
export const me = { id: new Me("id"), email: new Me("email"), teamId: new Me("teamId") };
