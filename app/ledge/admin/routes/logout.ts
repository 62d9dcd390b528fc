import { redirect } from "react-router";
import { signOut } from "../../auth/sign-in.tsx";
import { withLedge } from "../../context/route.ts";

export const loader = (): Response => redirect("/admin");

export const action = withLedge(async (ledge) =>
  redirect("/login", { status: 303, headers: await signOut(ledge, ledge.url) }),
);
