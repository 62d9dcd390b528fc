import { redirect } from "react-router";
import { signOut } from "../../../core/auth/sign-in.tsx";
import { DRAFTS_COOKIE } from "../../client/draft-session.ts";
import { withLedge } from "../../../core/http/route.ts";

export const loader = (): Response => redirect("/admin");

export const action = withLedge(async (ledge) => {
  const headers = await signOut(ledge, ledge.url);
  // Without this cookie, the next page removes the browser's drafts.
  headers.append("set-cookie", `${DRAFTS_COOKIE}=; Max-Age=0; Path=/`);
  return redirect("/login", { status: 303, headers });
});
